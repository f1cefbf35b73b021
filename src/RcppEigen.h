// Stands in for RcppEigen's header, which Rcpp's generated code includes because of LinkingTo. No
// binding takes an Eigen type, and the real header would compile all of Eigen, with its warnings.
