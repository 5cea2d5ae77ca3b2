// Package pairs is the exact engine, for models in which the pairs of vertices
// (or, with a mutual term, the dyads) are independent.
//
// Three ideas carry it:
//
//   - Vertices that the model cannot tell apart form a class, and share their
//     parameters. Every sum runs over pairs of classes.
//   - Every term is linear in a few quantities of a pair, its lanes: whether each
//     direction is occupied, its count, and whether the pair is mutual. A design
//     is the linear map X from parameters to the lanes' natural parameters η.
//   - One law turns η into the lanes' means μ and covariances C. The statistics
//     then have mean Xᵀμ and covariance XᵀCX, whatever the terms.
//
// Pairs of classes are handled a tile at a time: one class against a run of
// others, as vectors that stay in the first-level cache.
//
// Where degrees and strengths make nearly every vertex a class, the sums run over a
// mesh of fewer nodes, from which they are interpolated to rounding.
//
// [Fixed] holds the number of edges, or the total count, at one value. Such an
// ensemble is a mixture of a few dozen independent ones, and uses the same sums.
package pairs
