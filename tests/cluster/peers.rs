//! Workers that are wrong, broken or of another build.

use bytes::Bytes;
use perix_client::JobState;
use perix_core::{Cancel, ENGINE_VERSION, Outcome, Task};
use perix_proto::v1::{self, from_worker, to_worker};
use perix_proto::{VERSION, decode_problem};
use tonic::Code;

use crate::support::grpc::{Puppet, assert_refused, block_on, channel, hello};
use crate::support::{ENDLESS, Lab, SMALL};

async fn join(lab: &Lab) -> Puppet {
    Puppet::join(&channel(lab, None).await, hello()).await.unwrap()
}

fn run(puppet: &Puppet, task: &v1::Piece) -> Outcome {
    let task = Task::decode(&task.data).unwrap();
    if !task.needs_problem() {
        return task.run_alone(&Cancel::new()).unwrap();
    }
    let pieces: Vec<_> = puppet.problem.iter().map(|piece| piece.data.clone()).collect();
    let problem = decode_problem(puppet.problem.last().unwrap().problem.unwrap(), &pieces);
    task.run(&problem.unwrap(), &Cancel::new()).unwrap()
}

/// An honest worker must be able to finish what a bad one began.
fn assert_finishes(lab: &Lab, job: &str) {
    let _worker = lab.worker();
    lab.assert_same_as_solve(job, lab.run("result 1 --out out.npy --json").json());
}

#[test]
fn a_worker_that_lies_is_dropped_and_changes_nothing() {
    let (lab, job) = (Lab::start(""), format!("{SMALL} --generations 4"));
    block_on(async {
        lab.detach(&job);
        let mut liar = join(&lab).await;
        let verdict = async {
            loop {
                let task = liar.task().await?;
                let truth = run(&liar, &task);
                liar.answer(task.lease, truth.falsified().unwrap_or(truth).encode().into(), false);
            }
        };
        assert_refused::<()>(verdict.await, Code::FailedPrecondition, "wrong outcome");
    });
    assert_finishes(&lab, &job);
}

#[test]
fn a_worker_that_talks_nonsense_is_dropped_and_changes_nothing() {
    let (lab, job) = (Lab::start(""), format!("{SMALL} --generations 2"));
    let endless: fn(&Puppet, u64) = |puppet, lease| {
        let megabyte = Bytes::from(vec![0; 1 << 20]);
        (0..70).for_each(|_| puppet.answer(lease, megabyte.clone(), true));
    };
    let nonsense = [
        (endless, "no task could give"),
        (|puppet, lease| puppet.answer(lease, "junk".into(), false), "damaged"),
        (|puppet, _| puppet.answer(u64::MAX, Bytes::new(), false), "does not hold"),
        (|puppet, lease| puppet.send(from_worker::Kind::Dropped(lease)), "still needed"),
    ];
    block_on(async {
        lab.detach(&job);
        for (misbehave, cause) in nonsense {
            let mut puppet = join(&lab).await;
            let lease = puppet.task().await.unwrap().lease;
            misbehave(&puppet, lease);
            assert_refused(puppet.dismissal().await, Code::FailedPrecondition, cause);
        }
    });
    assert_finishes(&lab, &job);
}

#[test]
fn outcomes_may_come_in_pieces_and_a_problem_is_sent_once_and_then_forgotten() {
    let (lab, job) = (Lab::start(""), format!("{SMALL} --generations 2"));
    block_on(async {
        lab.detach(&job);
        let mut puppet = join(&lab).await;
        loop {
            match puppet.next().await.unwrap() {
                to_worker::Kind::Task(task) => {
                    let mut outcome = Bytes::from(run(&puppet, &task).encode());
                    puppet.answer(task.lease, outcome.split_to(3), true);
                    puppet.answer(task.lease, outcome, false);
                }
                to_worker::Kind::Forget(1) => break,
                _ => {}
            }
        }
        assert_eq!(puppet.problem.iter().filter(|piece| piece.problem.is_some()).count(), 1);
    });
    lab.assert_same_as_solve(&job, lab.run("result 1 --out out.npy --json").json());
}

#[test]
fn a_worker_whose_connection_lives_but_whose_heartbeats_stop_is_given_up() {
    let lab = Lab::start("");
    block_on(async {
        assert_refused(join(&lab).await.dismissal().await, Code::Unavailable, "for lost");
    });
}

#[test]
fn cancel_revokes_the_running_tasks() {
    let lab = Lab::start("");
    block_on(async {
        lab.detach(ENDLESS);
        let mut puppet = join(&lab).await;
        let lease = puppet.task().await.unwrap().lease;
        let cancel = lab.spawn("cancel 1");
        assert_eq!(puppet.next().await.unwrap(), to_worker::Kind::Revoke(lease));
        cancel.wait().text();
    });
}

#[test]
fn three_deaths_over_one_task_fail_its_job_and_the_next_job_runs() {
    let lab = Lab::start("");
    block_on(async {
        lab.detach(ENDLESS);
        let mut tasks = Vec::new();
        for death in 1..=3 {
            tasks.push(join(&lab).await.task().await.unwrap().data);
            let coordinator = lab.coordinator.as_ref().unwrap();
            coordinator.wait_for_line(&format!("it disconnected worker={death}"));
        }
        assert!(tasks.iter().all(|task| *task == tasks[0]));
    });
    for command in ["result 1", "watch 1"] {
        lab.run(command).assert_fails(1, "job 1 failed: a task failed 3 times");
    }
    let _worker = lab.worker();
    lab.run(&format!("submit {SMALL} --generations 2")).text();
    let states = lab.client().jobs().unwrap().into_iter().map(|job| job.state());
    assert_eq!(states.collect::<Vec<_>>(), [JobState::Failed, JobState::Done]);
}

#[test]
fn a_worker_of_another_engine_is_refused_with_both_versions_named() {
    let lab = Lab::start("");
    block_on(async {
        let channel = channel(&lab, None).await;
        let other = v1::Hello { engine_version: 9999, version: "77.0.1".into(), ..hello() };
        let cause = format!(
            "77.0.1 with engine 9999, but the coordinator is Perix {VERSION} with engine {ENGINE_VERSION}"
        );
        assert_refused(Puppet::join(&channel, other).await, Code::FailedPrecondition, &cause);
        for threads in [0, u32::MAX] {
            let joined = Puppet::join(&channel, v1::Hello { threads, ..hello() }).await;
            assert_refused(joined, Code::InvalidArgument, "1 to 1024 threads");
        }
    });
}
