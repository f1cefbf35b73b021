// The bodies of all the kernels that kernels.h describes, for vectors of two or four doubles.

#include "kernels/kernels_packs.h"

// These need only those.
#include "kernels/kernels_chain.h"
#include "kernels/kernels_odds.h"
#include "kernels/kernels_slices.h"

// And these need them.
#include "kernels/kernels_linear.h"
#include "kernels/kernels_random.h"
#include "kernels/kernels_special.h"

constexpr Kernels kKernels{random_bits,
                           quick_normals,
                           quick_root_gammas,
                           combine,
                           add_square,
                           negated_quotients,
                           add_products,
                           multiply,
                           inner_products,
                           cross_products,
                           add_multiples,
                           least,
                           sum_log_cdf,
                           weigh,
                           update_triangle,
                           rotate,
                           add_scaled_square,
                           normal_ratios,
                           mixture_ratios,
                           symmetric_column,
                           regress,
                           add_probabilities,
                           slice_normals,
                           reflect_in_slices,
                           reflect_between_limits};
