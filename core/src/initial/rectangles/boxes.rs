//! Picks the limits under which trees of cuts are searched.

use super::band::BandRules;
use super::instance::Instance;
use super::{Aim, Tiling, jagged, tree};
use crate::base::Meter;
use crate::presets::rectangles::boxes::{ADVANCE, ALLOWED_IMBALANCE, RETREATS};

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
    let plain = instance.priced(plain);
    let aim = tolerated.is_none().then_some(Aim { peak: wanted, cost: plain.cost });
    let plain = Tiling { aim, ..plain };
    let better = |best: Tiling, found: Option<Tiling>| {
        let found =
            found.map(|it| instance.priced(it)).filter(|it| it.beats(&best, instance.request));
        found.map_or(best, |found| Tiling { aim, ..found })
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
