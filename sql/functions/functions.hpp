// The scalar and aggregate functions that the registration table refers to.

#pragma once

#include "sql/binding/function.hpp"

namespace simfil::sql {

void matchFunction(const Call& call);
void valueFunction(const Call& call);
void arrayFunction(const Call& call);
void replaceFunction(const Call& call);
void setFunction(const Call& call);
void removeFunction(const Call& call);
void lintFunction(const Call& call);
void planFunction(const Call& call);

void jsonFunction(const Call& call);
void jsonErrorFunction(const Call& call);
void queryErrorFunction(const Call& call);
void ruleFunction(const Call& call);

void versionFunction(const Call& call);
void debugFunction(const Call& call);
void limitFunction(const Call& call);

void gpkgFunction(const Call& call);
void minXFunction(const Call& call);
void minYFunction(const Call& call);
void maxXFunction(const Call& call);
void maxYFunction(const Call& call);
void isEmptyFunction(const Call& call);

std::unique_ptr<Aggregate> makeCollect(Connection& connection);
std::unique_ptr<Aggregate> makeSaveLayer(Connection& connection);
std::unique_ptr<Aggregate> makeUnion(Connection& connection);
std::unique_ptr<Aggregate> makeSvg(Connection& connection);
std::unique_ptr<Aggregate> makeDiagnose(Connection& connection);

} // namespace simfil::sql
