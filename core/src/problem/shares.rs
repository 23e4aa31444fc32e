//! Each part's fair share of the load, and the loads that count as balanced.

use serde::{Deserialize, Serialize};

use crate::base::Error;
use crate::grid::{Domain, power_of_ten};

/// The loads that a part may have, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Quota {
    pub min: u64,
    pub max: u64,
}

impl Quota {
    /// The loads above zero that differ from `share / of` of the total by less than the heaviest cell.
    pub(super) fn around(domain: &Domain, share: u128, of: u128) -> Self {
        let fair = u128::from(domain.total_load()) * share;
        let (floor, ceiling) = ((fair / of) as u64, fair.div_ceil(of) as u64);
        // Rounded weights keep a margin, so that a recount with the originals agrees.
        let margin = if domain.weight_decimals() > 0 { domain.heaviest() >> 24 } else { 0 };
        let slack = domain.heaviest() - 1 - margin;
        Self { min: floor.saturating_sub(slack).max(1), max: ceiling + slack }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    pub(crate) fn holds(self, load: u64) -> bool {
        (self.min..=self.max).contains(&load)
    }
}

/// How the load is shared out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Shares {
    Equal(Quota),
    /// For each part, its quota and its share as a whole number.
    Unequal {
        quotas: Vec<Quota>,
        sizes: Vec<u64>,
    },
}

impl Shares {
    pub(crate) fn equal(domain: &Domain, parts: usize) -> Self {
        Self::Equal(Quota::around(domain, 1, parts as u128))
    }

    /// Shares that are equal if they can be.
    pub(crate) fn of(quotas: Vec<Quota>, sizes: Vec<u64>) -> Self {
        let are_equal = quotas.iter().zip(&sizes).all(|it| it == (&quotas[0], &sizes[0]));
        if are_equal { Self::Equal(quotas[0]) } else { Self::Unequal { quotas, sizes } }
    }

    /// Sets the quotas to those of exact balance, widened by a tolerance if there is one.
    pub(crate) fn set_tolerance(&mut self, domain: &Domain, parts: usize, percent: f64) {
        /// A tolerance is kept to six decimal places of a percent.
        const WHOLE: u128 = 100_000_000;
        let factor = WHOLE + (percent * (WHOLE / 100) as f64).round() as u128;
        let quota = |share: u128, of: u128| {
            let (exact, fair) =
                (Quota::around(domain, share, of), u128::from(domain.total_load()) * share);
            let max = (fair / of * factor + fair % of * factor / of) / WHOLE;
            let max = (max as u64).min(domain.total_load()).max(exact.max);
            if percent > 0.0 { Quota { min: 1, max } } else { exact }
        };
        match self {
            Self::Equal(equal) => *equal = quota(1, parts as u128),
            Self::Unequal { quotas, sizes } => {
                let sum = sizes.iter().map(|&size| u128::from(size)).sum();
                *quotas = sizes.iter().map(|&size| quota(size.into(), sum)).collect();
            }
        }
    }

    pub(crate) fn is_well_formed(&self, parts: usize) -> bool {
        /// Far above any load, and far below an overflow.
        const ABSURD: u64 = 1 << 60;
        let is_valid = |quota: &Quota| (1..=quota.max).contains(&quota.min) && quota.max < ABSURD;
        match self {
            Self::Equal(quota) => is_valid(quota),
            Self::Unequal { quotas, sizes } => {
                [quotas.len(), sizes.len()] == [parts; 2]
                    && quotas.iter().all(is_valid)
                    && !sizes.contains(&0)
            }
        }
    }

    pub(crate) fn unequal(domain: &Domain, shares: &[f64]) -> Result<Self, Error> {
        if let Some(part) = shares.iter().position(|share| !(share.is_finite() && *share > 0.0)) {
            return Err(Error::BadShare { part, share: shares[part] });
        }
        if shares.iter().all(|&share| share == shares[0]) {
            return Ok(Self::equal(domain, shares.len()));
        }
        // A power of ten keeps decimal shares, such as 0.1 and 0.7, exact.
        let largest = shares.iter().copied().fold(0.0, f64::max);
        let scale = power_of_ten((14 - libm::log10(largest).floor() as i32).min(300));
        let sizes: Vec<u64> =
            shares.iter().map(|share| ((share * scale).round() as u64).max(1)).collect();
        let sum = sizes.iter().map(|&size| u128::from(size)).sum();
        let quotas: Vec<_> =
            sizes.iter().map(|&size| Quota::around(domain, size.into(), sum)).collect();
        Ok(Self::Unequal { quotas, sizes })
    }
}
