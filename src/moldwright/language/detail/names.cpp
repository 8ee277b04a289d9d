#include "moldwright/language/detail/names.hpp"

namespace moldwright::language::detail {

Names::Scope::Scope(Names& names, bool is_call)
    : names_(names), count_(names.order_.size()), call_(names.call_) {
  names.call_ += is_call ? 1 : 0;
  ++names.scopes_;
}

Names::Scope::~Scope() {
  for (; names_.order_.size() > count_; names_.order_.pop_back()) {
    names_.order_.back()->pop_back();
  }
  names_.call_ = call_;
  --names_.scopes_;
}

void Names::define(std::string_view name, Value value, Place place) {
  std::vector<Binding>& stack = bindings_[name];
  stack.push_back({std::move(value), place, call_, scopes_ == 0});
  order_.push_back(&stack);
}

const Names::Binding* Names::find(std::string_view name) const {
  const auto found = bindings_.find(name);
  if (found == bindings_.end() || found->second.empty()) {
    return nullptr;
  }
  const std::vector<Binding>& stack = found->second;
  if (stack.back().call == call_) {
    return &stack.back();
  }
  return stack.front().outermost ? &stack.front() : nullptr;
}

const Names::Binding* Names::find_own(std::string_view name) const {
  const Binding* binding = find(name);
  return binding != nullptr && binding->call == call_ ? binding : nullptr;
}

std::vector<std::string_view> Names::visible() const {
  std::vector<std::string_view> result;
  for (const auto& [name, stack] : bindings_) {
    if (find(name) != nullptr) {
      result.push_back(name);
    }
  }
  return result;
}

}  // namespace moldwright::language::detail
