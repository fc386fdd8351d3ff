#include "support/json.hpp"

#include <nlohmann/json.hpp>

namespace example {

struct json::node {
    nlohmann::ordered_json value;
};

json::json(node value) : node_(std::make_shared<node>(std::move(value))) {}
json::json(bool value) : json(node{value}) {}
json::json(double value) : json(node{value}) {}
json::json(std::int64_t value) : json(node{value}) {}
json::json(const char* value) : json(node{value}) {}
json::json(const std::string& value) : json(node{value}) {}

json json::empty_list() { return json(node{nlohmann::ordered_json::array()}); }

json json::object(std::initializer_list<std::pair<std::string, json>> members) {
    json made(node{nlohmann::ordered_json::object()});
    for (const auto& [key, value] : members) {
        made.set(key, value);
    }
    return made;
}

json::node& json::own() {
    if (node_.use_count() > 1) {
        node_ = std::make_shared<node>(*node_);
    }
    return *node_;
}

void json::set(const std::string& key, const json& value) { own().value[key] = value.node_->value; }

void json::append(const json& item) { own().value.push_back(item.node_->value); }

std::string json::text() const {
    // A file's name need not be UTF-8.
    return node_->value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace example
