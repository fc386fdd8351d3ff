#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>

namespace example {

/// A JSON value. It hides nlohmann::json, which would add seconds to each example's build.
class json {
public:
    json(bool value);
    json(double value);  ///< null unless finite
    json(std::int64_t value);
    json(const char* value);
    json(const std::string& value);

    template <std::integral N>
    json(N value) : json(static_cast<std::int64_t>(value)) {}

    /// A list, from a container of anything that converts to json.
    template <class List>
    requires(!std::convertible_to<List, std::string> && requires(const List& list) { list.begin(); })
        json(const List& list)
        : json(empty_list()) {
        for (const auto& item : list) {
            append(item);
        }
    }

    static json object(std::initializer_list<std::pair<std::string, json>> members = {});

    /// Adds a member to an object.
    void set(const std::string& key, const json& value);

    [[nodiscard]] std::string text() const;

private:
    struct node;
    explicit json(node value);
    static json empty_list();
    void append(const json& item);
    node& own();

    std::shared_ptr<node> node_;  // copied on writing
};

}  // namespace example
