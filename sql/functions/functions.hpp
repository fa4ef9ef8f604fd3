// What the registration table refers to.
#pragma once

#include "sql/binding/function.hpp"
#include "sql/binding/table.hpp"

namespace simfil::sql {

// querying.cpp
void matchFunction(const Call& call);
void valueFunction(const Call& call);
void arrayFunction(const Call& call);

// each.cpp
std::unique_ptr<Rows> openEach(Connection& connection);

// checking.cpp
void jsonFunction(const Call& call);
void jsonErrorFunction(const Call& call);
void queryErrorFunction(const Call& call);
void ruleFunction(const Call& call);

// settings.cpp
void versionFunction(const Call& call);
void debugFunction(const Call& call);
void limitFunction(const Call& call);

// read.cpp
std::unique_ptr<Rows> openRead(Connection& connection);

// features.cpp
std::unique_ptr<Rows> openFeatures(Connection& connection);

// bounds.cpp
void minXFunction(const Call& call);
void minYFunction(const Call& call);
void maxXFunction(const Call& call);
void maxYFunction(const Call& call);
void isEmptyFunction(const Call& call);

// exports.cpp
std::unique_ptr<Aggregate> makeCollect(Connection& connection);
std::unique_ptr<Aggregate> makeSvg(Connection& connection);

// describe.cpp
std::unique_ptr<Rows> openDescribe(Connection& connection);

// diagnose.cpp
std::unique_ptr<Aggregate> makeDiagnose(Connection& connection);

// inspection.cpp
std::unique_ptr<Rows> openComplete(Connection& connection);
std::unique_ptr<Rows> openTrace(Connection& connection);
std::unique_ptr<Rows> openExplain(Connection& connection);
std::unique_ptr<Rows> openFunctions(Connection& connection);

} // namespace simfil::sql
