//! Properties of whole runs that no `[exact]` section can state.

mod boundaries;
mod built_in;
mod burning;
mod coarsening;
mod deleptonisation;
mod extremes;
mod fractions;
mod gravity;
mod groups;
mod heating;
mod judging;
mod mistakes;
mod pace;
mod redshift;
mod rotation;
mod solver;
mod sources;
mod stars;
mod stiffness;
mod strain;
mod symmetry;
mod tables;
mod turbulence;
mod verdict;
mod warnings;
