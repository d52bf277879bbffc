use super::*;
use crate::matter::Hybrid;

const K: f64 = 4.934_833e14;

fn hybrid() -> Hybrid {
    Hybrid::new(K, 1.31, 2.4, 1.3, 2e14)
}

#[test]
fn cold_hybrid_matter_is_two_polytropes_that_join() {
    let cold = |density| state(&hybrid(), [density, 0.0, 0.5]);
    assert_near("soft", cold(1e10).pressure / (K * pow(1e10, 1.31)), 1.0, 1e-12);
    assert_near("energy", cold(1e10).energy * 0.31 / (K * pow(1e10, 0.31)), 1.0, 1e-12);
    assert_near("stiff", cold(4e14).pressure / (K * pow(2e14, 1.31) * pow(2.0, 2.4)), 1.0, 1e-12);
    assert_near("join", cold(2e14 + 1e3).energy / cold(2e14 - 1e3).energy, 1.0, 1e-10);
}

#[test]
fn hybrid_heat_is_an_ideal_gas() {
    for at in scattered([[1e4, 1e15], [0.01, 50.0], [0.3, 0.5]], 100) {
        let (hot, cold) = (state(&hybrid(), at), state(&hybrid(), [at[0], 0.0, at[2]]));
        let heat = hot.energy - cold.energy;
        assert_near(at, heat * 0.3 / SPECIFIC, at[1], 1e-9 * at[1]);
        assert_near(at, hot.pressure - cold.pressure, 0.3 * at[0] * heat, 1e-12 * hot.pressure);
        assert_derivatives(&hybrid(), at);
    }
}
