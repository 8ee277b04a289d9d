#pragma once

#include <string_view>

#include "moldwright/language/detail/budget.hpp"
#include "moldwright/language/detail/value.hpp"

/// Each throws InputError, with no place, if its operands do not suit it.
namespace moldwright::language::detail {

bool truth_of(const Value& condition);

Value unary(std::string_view sign, const Value& a, Budget& budget);

/// All but `and` and `or`, which may skip an operand.
Value binary(std::string_view sign, const Value& a, const Value& b, Budget& budget);

Value item_of(const Value& list, const Value& index, Budget& budget);

Value member_of(const Value& owner, std::string_view name);

}  // namespace moldwright::language::detail
