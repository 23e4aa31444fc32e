//! Picks the limits under which trees of cuts are searched.

use super::band::BandRules;
use super::instance::{Instance, Tiling};
use super::{jagged, tree};
use crate::base::Meter;

/// With no tolerance, the share of plain bisection's imbalance that is allowed. That imbalance
/// measures how coarse a line of cells is for these parts, and below half the cut climbs steeply.
const ALLOWED_IMBALANCE: f64 = 0.5;

/// Where a limit cannot be met, the next ones: so much of the way to bisection's largest load.
const RETREATS: [f64; 4] = [0.125, 0.25, 0.5, 1.0];

/// With an inactive cost, each limit is so much of the last one that was met.
const ADVANCE: f64 = 0.985;

pub(super) fn search(instance: &Instance, meter: &mut Meter) -> Option<Tiling> {
    // Bands are boxes too, and meet some limits that a search of trees misses.
    let bands = |meter: &mut Meter| jagged::search(instance, &BandRules::default(), meter);
    let Some(plain) = tree::bisection(instance, meter) else { return bands(meter) };
    if instance.inactive_cost > 0.0 {
        let start = instance.better(Some(plain), bands(meter))?;
        return Some(advance(instance, start, meter));
    }
    let allowed = plain.mean + ALLOWED_IMBALANCE * (plain.peak - plain.mean);
    let tolerated = instance.tolerated(plain.mean);
    let wanted = tolerated.unwrap_or(allowed.max(instance.least_peak()));
    let rank = |it: &Tiling| {
        let cuts_too_much = tolerated.is_none() && it.cut > plain.cut;
        (it.empty_parts, cuts_too_much, it.peak.max(wanted), it.cut)
    };
    let better = |best: Tiling, found: Option<Tiling>| {
        found.filter(|found| rank(found) < rank(&best)).unwrap_or(best)
    };
    let work = instance.request.work;
    let mut best = better(plain.clone(), tree::search(instance, wanted, work, meter));
    if best.peak > wanted || best.empty_parts > 0 {
        best = better(best, bands(meter));
    }
    for retreat in RETREATS {
        let limit = wanted + retreat * (plain.peak - wanted);
        if best.peak <= wanted || limit > best.peak {
            break;
        }
        best = better(best, tree::search(instance, limit, work / 3, meter));
    }
    Some(best)
}

/// The mean load is not known beforehand, so the limit comes down from a known answer's.
fn advance(instance: &Instance, start: Tiling, meter: &mut Meter) -> Tiling {
    let (work, mut best) = (instance.request.work, start);
    let deadline = meter.spent().saturating_add(work / 2);
    let mut limit = instance.tolerated(best.mean).unwrap_or(best.peak);
    while let Some(found) = tree::search(instance, limit, work / 8, meter) {
        let is_done = found.peak > limit || meter.spent() > deadline;
        limit = found.peak * ADVANCE;
        if found.beats(&best, instance.request) {
            best = found;
        }
        if is_done || limit <= instance.least_peak() {
            break;
        }
    }
    best
}
