#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/command.hpp"
#include "support/figures.hpp"
#include "support/json.hpp"

namespace example {

/// This process among those that run the example.
struct team {
    int rank = 0;
    int size = 1;
    /// Replaces each value by its sum over the ranks.
    std::function<void(std::vector<double>&)> sum = [](std::vector<double>&) {};
};

/// A running example: its flags, with --threads, --out and --json, and what it leaves behind.
class program : public command {
public:
    program(std::vector<std::string> arguments, team processes);
    program(const program&) = delete;
    program& operator=(const program&) = delete;
    ~program() = default;

    /// Reads the command line. From here on, with --json, standard output leads to standard error.
    void parse();

    /// For stepper_options: 0, the library's choice, unless --threads is given.
    [[nodiscard]] int threads() const { return threads_; }
    [[nodiscard]] bool wants_json() const { return wants_json_; }
    [[nodiscard]] const team& processes() const { return processes_; }

    /// A file in the folder of --out.
    [[nodiscard]] std::string path(const std::string& file) const;

    /// Adds a key to what --json prints.
    void report(const std::string& key, const json& value) { results_.set(key, value); }

    /// Writes a figure to the folder of --out, and says so. All ranks must draw a field together.
    void draw(const line_plot& plot) const;
    void draw(const convergence_plot& plot) const;
    void draw(field_plot plot) const;

    /// From now on SIGINT and SIGTERM only make `interrupted` true, so that the example can save and
    /// return. Its exit status is then 128 plus the signal.
    static void catch_interrupts();

    /// All ranks must ask together, and get the same answer.
    [[nodiscard]] bool interrupted();

    /// For main: prints the JSON, and returns the exit status.
    int finish();

private:
    void render(const drawing& figure) const;

    std::vector<std::string> arguments_;
    team processes_;
    std::string name_;
    int threads_ = 0;
    std::string out_;
    bool wants_json_ = false;
    int json_descriptor_ = -1;
    int signal_ = 0;
    json results_ = json::object();
};

/// Each example defines this.
void run(program& app);

}  // namespace example
