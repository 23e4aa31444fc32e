//! Keys, roles and addresses.

use std::os::unix::fs::PermissionsExt;

use perix_proto::v1::{self, jobs_client::JobsClient};
use tonic::Code;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint, Identity};

use crate::support::grpc::{Puppet, assert_refused, block_on, channel, hello, spec, submit};
use crate::support::{Lab, SMALL};

/// A cluster with the keys in `ours`, beside the unrelated keys in `theirs`.
fn keyed_lab() -> Lab {
    let mut lab = Lab::empty();
    lab.run("keys ours").text();
    lab.run("keys theirs").text();
    lab.start_coordinator("--key ours/coordinator.pem");
    lab
}

#[test]
fn keys_are_private_and_never_replaced() {
    let lab = Lab::empty();
    for name in lab.run("keys new/keys").text().lines() {
        assert_eq!(lab.path(name).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    let client = lab.read("new/keys/client.pem");
    std::fs::remove_file(lab.path("new/keys/coordinator.pem")).unwrap();
    lab.run("keys new/keys").assert_fails(2, "exists");
    assert_eq!(lab.read("new/keys/client.pem"), client);
    assert!(!lab.path("new/keys/coordinator.pem").exists(), "half a set was left");
}

#[test]
fn a_job_runs_over_tls() {
    let (lab, job) = (keyed_lab(), format!("{SMALL} --generations 3"));
    let _worker = lab.spawn("worker --threads 1 --key ours/worker.pem");
    let figures =
        lab.run(&format!("submit {job} --key ours/client.pem --out out.npy --json")).json();
    lab.assert_same_as_solve(&job, figures);
    for role in ["coordinator", "worker", "client"] {
        assert_eq!(lab.run(&format!("health --key ours/{role}.pem")).text(), "serving\n");
    }
}

#[test]
fn a_missing_foreign_or_misplaced_key_is_named() {
    let (lab, open) = (keyed_lab(), Lab::start(""));
    open.run("keys spare").text();
    for (command, role, other) in [("jobs", "client", "worker"), ("worker", "worker", "client")] {
        let with = |key: &str| format!("{command} --key {key}.pem");
        lab.run(command).assert_fails(1, "needs a key");
        lab.run(&with(&format!("theirs/{role}"))).assert_fails(1, "another cluster");
        lab.run(&with(&format!("ours/{other}"))).assert_fails(2, &format!("use {role}.pem"));
        lab.run(&with("absent")).assert_fails(2, "cannot read the key file");
        lab.run(&format!("{command} --key sea.npy")).assert_fails(2, "not a Perix key file");
        open.run(&with(&format!("spare/{role}"))).assert_fails(1, "does not use keys");
    }
    for (lab, cause) in [(&lab, "has no key"), (&lab, "another cluster"), (&open, "has none")] {
        lab.coordinator.as_ref().unwrap().wait_for_line(cause);
    }
    let misplaced = lab.run("coordinator --listen 127.0.0.1:0 --key ours/worker.pem");
    misplaced.assert_fails(2, "use coordinator.pem");
}

#[test]
fn the_coordinator_holds_each_key_to_its_role() {
    let lab = keyed_lab();
    lab.detach(&format!("{SMALL} --key ours/client.pem"));
    let (denied, unknown) = (Code::PermissionDenied, Code::Unauthenticated);
    block_on(async {
        let keys = [Some("ours/worker.pem"), Some("ours/coordinator.pem"), None];
        for (key, code) in keys.into_iter().zip([denied, denied, unknown]) {
            let channel = channel(&lab, key).await;
            let (mut jobs, id) = (JobsClient::new(channel.clone()), 1);
            let outcomes = [
                submit(&channel, vec![spec(9, 9, 2, Default::default())]).await.map(drop),
                jobs.get_job(v1::JobRequest { id }).await.map(drop),
                jobs.list_jobs(v1::ListJobsRequest::default()).await.map(drop),
                jobs.watch(v1::WatchRequest { id, after_generation: 0 }).await.map(drop),
                jobs.get_result(v1::GetResultRequest { id, with_input: true }).await.map(drop),
                jobs.cancel(v1::JobRequest { id }).await.map(drop),
                jobs.delete(v1::JobRequest { id }).await.map(drop),
                jobs.list_workers(v1::ListWorkersRequest {}).await.map(drop),
            ];
            outcomes.into_iter().for_each(|outcome| assert_refused(outcome, code, "key"));
        }
        for (key, code) in [(Some("ours/client.pem"), denied), (None, unknown)] {
            assert_refused(Puppet::join(&channel(&lab, key).await, hello()).await, code, "key");
        }
    });
    lab.coordinator.as_ref().unwrap().wait_for_line("needs a worker's key, not a client's");
}

#[test]
fn an_empty_variable_counts_as_unset() {
    let lab = Lab::empty();
    let coordinator = lab.spawn("PERIX_KEY= PERIX_LOG_FORMAT= coordinator --listen 127.0.0.1:0");
    let address = coordinator.wait_for_line("listening on ");
    lab.run(&format!("PERIX_KEY= jobs --coordinator {address}")).text();
}

#[test]
fn trusting_the_coordinator_is_not_enough_to_get_in() {
    let lab = keyed_lab();
    let trusting = ClientTlsConfig::new()
        .ca_certificate(Certificate::from_pem(lab.read("ours/client.pem")))
        .domain_name("coordinator.perix.invalid");
    let gets_in = |key: Option<&str>| {
        let identity = key.map(|key| Identity::from_pem(lab.read(key), lab.read(key)));
        let tls = identity.into_iter().fold(trusting.clone(), ClientTlsConfig::identity);
        let endpoint = Endpoint::from_shared(format!("https://{}", lab.relay.address())).unwrap();
        block_on(async {
            let channel = endpoint.tls_config(tls).unwrap().connect_lazy();
            JobsClient::new(channel).list_jobs(v1::ListJobsRequest::default()).await.is_ok()
        })
    };
    let keys = [Some("ours/client.pem"), Some("theirs/client.pem"), None];
    assert_eq!(keys.map(gets_in), [true, false, false]);
}

#[test]
fn listening_beyond_loopback_needs_a_key_or_consent() {
    let lab = Lab::empty();
    for flags in ["--listen 0.0.0.0:0", "--listen 127.0.0.1:0 --http [::]:0"] {
        lab.run(&format!("coordinator {flags}")).assert_fails(2, "--insecure");
    }
    assert!(!lab.path("perix-state").exists());
}
