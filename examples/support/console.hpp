#pragma once

// Numbers, tables and progress, for people.

#include <chrono>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace example {

std::string digits(double value, int significant = 6);   ///< 0.666667
std::string fixed(double value, int decimals);           ///< 2.99
std::string scientific(double value, int decimals = 3);  ///< 1.835e-04

/// Prints those of a flow or of its units. What was printed once is not repeated.
void warn(const std::vector<std::string>& warnings);

/// Columns of text and numbers, the first aligned left and the others right.
class table {
public:
    struct cell {
        cell(std::string words) : text(std::move(words)) {}
        cell(const char* words) : text(words) {}
        cell(double value) : text(digits(value)) {}
        cell(std::integral auto value) : text(std::to_string(value)) {}
        std::string text;
    };

    table(std::initializer_list<cell> headings) : rows_{headings} {}
    explicit table(const std::vector<cell>& headings) : rows_{headings} {}

    void add(std::vector<cell> row) { rows_.push_back(std::move(row)); }

    /// To std::cout, with a blank line after it.
    void print() const;

private:
    std::vector<std::vector<cell>> rows_;
};

/// One line on a terminal's standard error, redrawn a few times a second and wiped at the end.
/// Where that is no terminal, nothing.
class progress {
public:
    explicit progress(std::string label);
    progress(const progress&) = delete;
    progress& operator=(const progress&) = delete;
    ~progress();

    void show(const std::string& state);
    void show(std::int64_t step, std::int64_t last_step);

    /// A callback for steady_options::progress.
    auto of_steady() {
        return [this](const auto& so_far) {
            show("step " + std::to_string(so_far.steps) + ", residual " + scientific(so_far.residual, 1));
        };
    }

private:
    std::string label_;
    bool on_terminal_;
    bool shown_ = false;
    std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace example
