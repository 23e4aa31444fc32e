//! What goes through the messages comes back the same, and nonsense is refused.

use std::time::Duration;

use bytes::Bytes;
use perix_core::{
    Domain, Effort, Fold, Layout, Method, Objective, Options, Partition, Periodic, Problem, Report,
    Stencil, solve,
};
use prost::Message;

use crate::*;

fn random_problem(random: &mut fastrand::Rng) -> Option<Problem> {
    let (rows, cols) = (random.usize(1..12), random.usize(1..12));
    let land = random.u8(..3);
    let mask = (0..rows * cols).map(|_| random.u8(..4) >= land).collect();
    let mut domain = Domain::from_mask(rows, cols, mask).ok()?;
    if random.bool() {
        let weights: Vec<_> = (0..rows * cols).map(|_| 10.0 * random.f64()).collect();
        domain = domain.with_weights(&weights).unwrap();
    }
    let parts = random.usize(1..=domain.cells());
    let domain = domain.with_periodic(Periodic::along(random.bool(), random.bool()));
    let problem = Problem::new(domain, parts).ok()?.with_connected(random.bool());
    let shares: Vec<_> = (0..parts).map(|_| 1.0 + random.f64()).collect();
    if random.bool() { problem.with_shares(&shares).ok() } else { Some(problem) }
}

fn assert_survives(problem: &Problem, labels: &[i32]) {
    let (header, arrays) = encode_problem(problem);
    let arrays: Vec<Bytes> = arrays.map(|data| data.encode_to_vec().into()).collect();
    let copy = decode_problem(header, &arrays).unwrap();
    assert!(copy.domain() == problem.domain() && copy.shares() == problem.shares());
    assert_eq!((copy.parts(), copy.connected()), (problem.parts(), problem.connected()));

    let partition = Partition::from_labels(problem.domain(), problem.parts(), labels).unwrap();
    let runs = encode_labels(&partition);
    assert!(decode_labels(problem, &runs).unwrap() == partition);
    let sizes = arrays.iter().map(Bytes::len).chain(runs.iter().map(Message::encoded_len));
    assert!(sizes.max().unwrap() <= PIECE_BYTES + 16);
}

#[test]
fn problems_and_partitions_come_back_exactly() {
    let mut random = fastrand::Rng::with_seed(1);
    let problems: Vec<_> = (0..300).filter_map(|_| random_problem(&mut random)).collect();
    assert!(problems.len() > 200);
    for problem in problems {
        let size = problem.domain().rows() * problem.domain().cols();
        let labels: Vec<_> = (0..size).map(|_| random.i32(0..problem.parts() as i32)).collect();
        assert_survives(&problem, &labels);
    }
}

#[test]
fn large_arrays_go_in_several_pieces() {
    let weights: Vec<_> = (0..90_000).map(|cell| f64::from(cell) / 7.0).collect();
    let domain = Domain::rectangle(300, 300).unwrap().with_weights(&weights).unwrap();
    let labels: Vec<_> = (0..90_000).map(|cell| cell % 80_000).collect();
    assert_survives(&Problem::new(domain, 80_000).unwrap(), &labels);

    let task: Bytes = (0..=2 * PIECE_BYTES).map(|byte| byte as u8).collect();
    let (data, more): (Vec<_>, Vec<_>) =
        pieces(1, 1, task.clone()).map(|p| (p.data, p.more)).unzip();
    assert!(data.concat() == task && more == [true, true, false]);
}

#[test]
fn the_mask_is_packed_as_numpy_packs_it() {
    let mask = "1000001101".bytes().map(|digit| digit == b'1').collect();
    let problem = Problem::new(Domain::from_mask(2, 5, mask).unwrap(), 2).unwrap();
    assert_eq!(*encode_problem(&problem).1.next().unwrap().mask, [0b1000_0011, 0b0100_0000]);
}

#[test]
fn labels_that_do_not_fit_are_refused() {
    let problem = Problem::new(Domain::rectangle(2, 3).unwrap(), 2).unwrap();
    for (values, lengths) in [([0, 1], [3, 2]), ([0, 1], [u32::MAX; 2]), ([0, 2], [3, 3])] {
        let labels = v1::Labels { values: values.into(), lengths: lengths.into() };
        assert!(decode_labels(&problem, &[labels]).is_err());
    }
}

#[test]
fn options_come_back_and_absent_ones_are_the_defaults() {
    assert_eq!(Options::try_from(v1::Options::default()), Ok(Options::default()));
    let methods = [Method::Auto, Method::Stripes, Method::Ga];
    for (method, effort) in methods.into_iter().zip([Effort::Fast, Effort::Normal, Effort::Best]) {
        let mut options = Options::default();
        (options.method, options.effort, options.population) = (method, effort, 9);
        (options.seed, options.generations) = (0, Some(0));
        options.time_limit = Some(Duration::from_millis(1500));
        assert_eq!(Options::try_from(v1::Options::from(&options)), Ok(options));
    }
}

/// If this fails, a figure is missing from `Report` in `perix.proto`.
#[test]
fn the_report_message_has_every_figure() {
    let problem = Problem::new(Domain::volume(2, 5, 6).unwrap(), 20).unwrap();
    let problem = problem.with_per_node(4).unwrap().with_layout(Layout::Boxes);
    let report = solve(problem, Options::default()).unwrap().report;
    let message = wire::Report::try_from(&report).unwrap();
    let names =
        |value: serde_json::Value| Vec::from_iter(value.as_object().unwrap().keys().cloned());
    assert_eq!(names(serde_json::json!(report)), names(serde_json::json!(message)));
    assert_eq!(Report::try_from(&message), Ok(report));
}

#[test]
fn an_address_is_a_host_and_a_port() {
    for address in ["lab1:7374", "127.0.0.1:1", "[::1]:7374", "a.b-c.example:65535"] {
        assert!(Target::new(address, None).is_ok(), "{address}");
    }
    for address in ["", "lab1", ":7374", "lab1:", "lab1:99999", "http://a:1", "a:1/b", "u@a:1"] {
        assert!(matches!(Target::new(address, None), Err(DialError::BadAddress(_))), "{address}");
    }
}

#[test]
fn the_back_off_grows_to_a_ceiling_and_is_jittered() {
    let waits = |failures| (0..100).map(move |_| backoff(failures).as_millis());
    assert!(waits(0).all(|wait| (25..=50).contains(&wait)));
    assert!(waits(u32::MAX).all(|wait| (1500..=3000).contains(&wait)));
    assert!(waits(9).collect::<std::collections::HashSet<_>>().len() > 10);
}

#[test]
fn text_loses_what_would_steer_a_terminal() {
    assert_eq!(plain_text("é\x1b[2J\n\u{202e}<b>tail", 10), "é\u{fffd}[2J\u{fffd}\u{fffd}<b>");
}

#[test]
fn settings_come_back_and_an_unknown_one_is_never_dropped() {
    let plain = Problem::new(Domain::rectangle(4, 4).unwrap(), 8).unwrap();
    assert!(wire::Settings::of(&plain).to_bytes().is_empty());
    let settings = wire::Settings::of(&plain.clone().with_per_node(3).unwrap());
    assert_eq!(settings.flags(), ["--per-node"]);
    let read = |bytes: &[u8]| wire::Settings::read(bytes)?.apply(plain.clone());
    assert_eq!(read(&settings.to_bytes()).unwrap().per_node(), Some(3));

    // Field 2047: as a number, even 0, and as text.
    for later in [&[0xf8, 0x7f, 0][..], &[0xfa, 0x7f, 1, b'x']] {
        for bytes in [later.to_vec(), [&settings.to_bytes(), later].concat()] {
            assert_eq!(read(&bytes).err(), Some(Invalid::UnknownSetting));
        }
    }
    assert!(matches!(read(&[8, 0]), Err(Invalid::Problem(_))));
    assert!(matches!(read(&[8]), Err(Invalid::Message(_))));
}

#[test]
fn every_setting_of_a_volume_comes_back() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let [layers, rows, cols] = [1, 2, 3].map(|least| random.usize(least..7));
        let (size, land) = (layers * rows * cols, random.u8(..5));
        let mask = (0..size).map(|cell| cell == size / 2 || random.u8(..4) >= land).collect();
        let domain = Domain::volume(layers, rows, cols).unwrap().with_mask(mask).unwrap();
        let domain = domain.with_periodic(Periodic::Xz).with_fold(Fold::First);
        let labels: Vec<_> = (0..size).map(|_| random.i32(0..domain.cells() as i32)).collect();
        let problem = Problem::new(domain.clone(), domain.cells()).unwrap();
        let problem = problem.with_objective(Objective::Halo).with_stencil(Stencil::D3q19);
        let problem = problem.with_halo_width(2).unwrap().with_imbalance(2.5).unwrap();

        let settings = wire::Settings::read(&wire::Settings::of(&problem).to_bytes()).unwrap();
        let (header, arrays) = encode_whole_problem(&problem);
        let arrays: Vec<Bytes> = arrays.map(|data| data.encode_to_vec().into()).collect();
        let copy = settings.decode_problem(header, &arrays).unwrap();
        assert!(*copy.domain() == domain);
        let rules = (copy.objective(), copy.stencil(), copy.halo_width(), copy.imbalance());
        assert_eq!(rules, (Objective::Halo, Stencil::D3q19, 2, 2.5));
        let partition = Partition::from_labels(&domain, problem.parts(), &labels).unwrap();
        assert!(decode_labels(&copy, &encode_labels(&partition)).unwrap() == partition);
        assert!(ProblemReader::new(encode_problem(&problem).0).is_err());
    }
}

#[test]
fn a_mask_s_runs_may_be_longer_than_32_bits() {
    let (rows, cols) = (2048 * 64, 65_536);
    let volume = || Domain::volume(2048, 64, cols).unwrap();
    let domain = volume().with_spans([(0, 1..3), (rows - 1, 5..cols)]).unwrap();
    let runs: Vec<_> = mask_runs::encode(&domain).collect();
    assert!(runs.len() < 10 && runs.contains(&u32::MAX));
    assert!(mask_runs::decode(volume(), &runs).unwrap() == domain);
    assert!(mask_runs::decode(volume(), &runs[1..]).is_err());
}

#[test]
fn a_later_choice_is_refused_and_not_taken_for_the_default() {
    let later = wire::Settings { stencil: Some(99), ..Default::default() };
    assert_eq!(wire::Settings::read(&later.to_bytes()), Err(Invalid::UnknownSetting));
}
