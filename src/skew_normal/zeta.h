// zeta_0(x) = log(2 Phi(x)) and its derivatives, accurate far into the left tail. They are also the
// cumulants of a standard normal variable that is truncated to lie above -x.
#ifndef WISHGRAPH_SKEW_NORMAL_ZETA_H_
#define WISHGRAPH_SKEW_NORMAL_ZETA_H_

namespace wishgraph {

struct Zeta {
  double log_cdf;  // log Phi(x)
  double first;
  double second;
};

Zeta zeta(double x);

struct TruncatedCumulants {
  double mean;      // zeta_1
  double variance;  // 1 + zeta_2, without the cancellation
  double third;
  double fourth;
};

TruncatedCumulants truncated_cumulants(double x);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_ZETA_H_
