//! Gas and radiation together in one and two dimensions, after Swesty & Myra.
//!
//! This crate holds all of nurad's numerics. It touches no files, clocks, threads or networks, and it gives
//! the same bits on every platform and for every decomposition of the grid.
//!
//! Units are cgs, with temperatures and particle energies in MeV.

pub mod constants;

pub mod formula;

pub mod math;

pub mod matter;

pub mod parallel;

pub mod problem;

mod quadrature;

pub mod rates;

pub mod simd;

pub mod spectrum;

pub mod star;

pub mod text;
