// Package gibbs fits, samples, tests and solves maximum-entropy ensembles of
// networks, also known as exponential random graphs.
//
// A [Model] names a set of graphs and, in ergm's formula syntax, some statistics
// x(G). [Fit] finds the least biased ensemble in which they have the wanted means:
//
//	P(G) = h(G) exp(coef · x(G)) / Z
//
// The [Ensemble] that it returns answers every other question. Networks come from
// packages graph and graphio, and [Terms] lists what a formula may hold.
//
// Nothing here prints. Results carry notes, which should be shown to the user, and
// a number that does not exist is NaN. One seed gives one result, on any number
// of threads.
//
// Errors and notes are worded for the command line too. Where one names a flag, such
// as --coef, set the field of like name, here [Model.Coef].
//
// Structs may gain fields, so name those that you set.
package gibbs
