// The logarithm of a mean of independent positive values, and its variance, without overflow.
#ifndef WISHGRAPH_NUMERIC_LOG_MEAN_H_
#define WISHGRAPH_NUMERIC_LOG_MEAN_H_

#include <algorithm>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {

class LogMean {
 public:
  void add(double log_value) {
    LogMean single;
    single.count_ = 1;
    single.log_unit_ = log_value;
    single.mean_ = log_value > -kInfinity ? 1 : 0;
    merge(single);
  }

  void merge(LogMean other) {
    if (other.count_ == 0) return;
    const double log_unit = std::max(log_unit_, other.log_unit_);
    change_unit(log_unit);
    other.change_unit(log_unit);
    const double gap = other.mean_ - mean_;
    const double share = other.count_ / (count_ + other.count_);
    deviance_ += other.deviance_ + square(gap) * count_ * share;
    mean_ += gap * share;
    count_ += other.count_;
  }

  double count() const { return count_; }
  double estimate() const { return log_unit_ + std::log(mean_); }
  double log_sum() const { return estimate() + std::log(count_); }
  // The variance of one value over the squared mean.
  double relative_variance() const {
    return count_ > 1 && mean_ > 0 ? deviance_ / (count_ - 1) / square(mean_) : kInfinity;
  }
  // The variance of estimate(), by the delta method.
  double variance() const { return relative_variance() / count_; }

 private:
  void change_unit(double log_unit) {
    if (log_unit == log_unit_) return;
    const double factor = std::exp(log_unit_ - log_unit);
    mean_ *= factor;
    deviance_ *= square(factor);
    log_unit_ = log_unit;
  }

  double count_ = 0;
  double log_unit_ = -kInfinity;
  double mean_ = 0;
  double deviance_ = 0;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LOG_MEAN_H_
