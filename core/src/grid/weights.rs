//! Turns users' weights into whole numbers, so that every sum is exact on every machine.

use super::Domain;
use crate::base::Error;

/// Sums stay at or below this, so that JSON and `f64` hold them exactly.
const MAX_TOTAL: u64 = 1 << 53;

/// Keeps powers of ten finite.
const MAX_DECIMALS: i32 = 300;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Weights {
    pub scaled: Vec<u64>,
    pub decimals: i32,
    pub total: u64,
    pub heaviest: u64,
    pub working_cells: usize,
}

impl Weights {
    pub(crate) fn from_values(domain: &Domain, values: &[f64]) -> Result<Option<Self>, Error> {
        let (mut sum, mut whole) = (0.0, true);
        for (cell, &weight) in values.iter().enumerate().filter(|(cell, _)| domain.is_active(*cell))
        {
            let (row, col) = (cell / domain.cols(), cell % domain.cols());
            if !weight.is_finite() {
                return Err(Error::WeightNotFinite { row, col, weight });
            }
            if weight < 0.0 {
                return Err(Error::NegativeWeight { row, col, weight });
            }
            sum += weight;
            whole &= weight.fract() == 0.0;
        }
        if sum > MAX_TOTAL as f64 {
            return Err(Error::WeightOverflow);
        }
        let decimals = if whole { 0 } else { decimals_within(sum, MAX_TOTAL as f64 / 2.0) };
        let scale = power_of_ten(decimals);
        // A cell with any work at all keeps some.
        let round = |&weight: &f64| ((weight * scale).round() as u64).max(u64::from(weight > 0.0));
        Self::from_scaled(domain, values.iter().map(round).collect(), decimals)
    }

    pub(crate) fn from_scaled(
        domain: &Domain,
        mut scaled: Vec<u64>,
        decimals: i32,
    ) -> Result<Option<Self>, Error> {
        let (mut total, mut heaviest, mut working_cells) = (0u64, 0, 0);
        for (cell, weight) in scaled.iter_mut().enumerate() {
            if !domain.is_active(cell) {
                *weight = 0;
            }
            total = total.saturating_add(*weight);
            heaviest = heaviest.max(*weight);
            working_cells += usize::from(*weight > 0);
        }
        if total > MAX_TOTAL || !(0..=MAX_DECIMALS).contains(&decimals) {
            return Err(Error::WeightOverflow);
        }
        let all_one = decimals == 0 && heaviest == 1 && working_cells == domain.cells();
        Ok((!all_one).then_some(Self { scaled, decimals, total, heaviest, working_cells }))
    }
}

/// The most decimal places at which `value` stays within `limit`.
fn decimals_within(value: f64, limit: f64) -> i32 {
    (1..=MAX_DECIMALS)
        .take_while(|&places| value * power_of_ten(places) <= limit)
        .last()
        .unwrap_or(0)
}

pub(crate) fn power_of_ten(exponent: i32) -> f64 {
    libm::pow(10.0, f64::from(exponent))
}
