//! Finds the variable that was asked for, or the only one that could be meant.

use std::collections::BTreeSet;

use super::axes::{Role, roles};
use super::variable::Variable;
use crate::read::error::{Cause, Result, listed, quoted};
use crate::read::sink::Request;

pub(super) fn choose<'v, 'a>(
    all: &'v [Variable<'a>],
    request: Request,
) -> Result<&'v Variable<'a>> {
    let flag = request.purpose.flag("var");
    let refuse = |problem: String, choices: &[&Variable]| {
        Err(Cause::Choice(match choices {
            [] => format!("{problem}; the file has no grid of numbers"),
            _ => format!("{problem}; pick one with {flag}: {}", list(choices)),
        }))
    };
    let Some(wanted) = request.options.variable.as_deref() else {
        return match candidates(all)[..] {
            [] => refuse("no variable has two dimensions".into(), &[]),
            [only] => Ok(only),
            ref several => refuse(format!("{} variables could be meant", several.len()), several),
        };
    };
    let mut named: Vec<_> =
        all.iter().filter(|v| v.path == wanted.trim_start_matches('/')).collect();
    if named.is_empty() {
        named.extend(all.iter().filter(|variable| variable.name() == wanted));
    }
    let wanted = quoted(wanted);
    match named[..] {
        [] => refuse(format!("there is no variable {wanted}"), &candidates(all)),
        [only] if is_grid(only) => Ok(only),
        [_] => refuse(format!("{wanted} is not a grid of numbers"), &candidates(all)),
        _ => refuse(format!("several groups have a variable {wanted}"), &named),
    }
}

fn is_grid(variable: &Variable) -> bool {
    variable.is_numeric() && variable.dimensions().len() >= 2
}

/// The grids that hold data, rather than say where or when it is. Failing those, all grids.
fn candidates<'v, 'a>(all: &'v [Variable<'a>]) -> Vec<&'v Variable<'a>> {
    let mut supporting = BTreeSet::new();
    for variable in all {
        for attribute in ["coordinates", "bounds", "climatology", "edges"] {
            let names = variable.text(attribute);
            let named = names.split_whitespace().filter_map(|name| variable.neighbour(name, all));
            supporting.extend(named.filter(|other| other.path != variable.path).map(|v| &v.path));
        }
    }
    let holds_data = |variable: &&Variable| {
        let is_bounds = ["_bnds", "_bounds"].iter().any(|end| variable.name().ends_with(end));
        let is_place = is_bounds || variable.is_latitude() || variable.is_longitude();
        let spatial = roles(variable, all).iter().filter(|&&role| role != Role::Time).count();
        spatial >= 2 && !is_place && !supporting.contains(&variable.path)
    };
    let grids = || all.iter().filter(|variable| is_grid(variable));
    let with_data: Vec<_> = grids().filter(holds_data).collect();
    if with_data.is_empty() { grids().collect() } else { with_data }
}

fn list(variables: &[&Variable]) -> String {
    let sizes = |variable: &Variable| variable.dimensions().iter().map(|dim| dim.size).collect();
    listed(variables.iter().map(|variable| (&*variable.path, sizes(variable))).collect())
}
