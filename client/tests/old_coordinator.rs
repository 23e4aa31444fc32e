//! A coordinator of release 0.1.0 has no call for settings, and answers as any gRPC server does.

use perix_client::Client;
use perix_core::{Domain, Objective, Options, Problem};
use perix_proto::v1::jobs_server::SERVICE_NAME;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic_health::ServingStatus;

#[test]
fn a_job_with_a_setting_is_refused_with_the_advice_to_upgrade() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let address = runtime.block_on(async {
        let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap();
        let address = incoming.local_addr().unwrap().to_string();
        let (reporter, health) = tonic_health::server::health_reporter();
        reporter.set_service_status(SERVICE_NAME, ServingStatus::Serving).await;
        tokio::spawn(Server::builder().add_service(health).serve_with_incoming(incoming));
        address
    });
    let problem = Problem::new(Domain::rectangle(8, 8).unwrap(), 4).unwrap();
    let volume = Problem::new(Domain::volume(2, 4, 4).unwrap(), 4).unwrap();
    let client = Client::connect(&address, None).unwrap();
    for (problem, setting) in [
        (problem.clone().with_objective(Objective::Halo), "--objective"),
        (problem.with_per_node(2).unwrap(), "--per-node"),
        (volume, "three dimensions"),
    ] {
        let refusal = client.submit(&problem, &Options::default(), "", &[]).unwrap_err();
        let advice = format!("too old for a job with {setting}; upgrade the coordinator");
        assert!(refusal.to_string().contains(&advice), "{refusal}");
    }
}
