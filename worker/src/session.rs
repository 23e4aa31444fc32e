//! One connection to the coordinator. Tasks run elsewhere, so heartbeats never wait for them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use perix_proto::wire::from_worker::Kind;
use perix_proto::wire::workers_client::WorkersClient;
use perix_proto::{Target, is_transient, plain_text, wire};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::time::{MissedTickBehavior, interval, timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

use crate::budget::Budget;
use crate::inbox::{Engine, Inbox};
use crate::pool::{Answer, Pool};
use crate::{Error, POLL, Shift};

const HEARTBEAT: Duration = Duration::from_secs(1);

/// How long a leaving worker waits for the coordinator to hear its goodbye.
const FAREWELL: Duration = Duration::from_secs(1);

pub(crate) struct Session<'a> {
    target: &'a Target,
    threads: usize,
    inbound: Streaming<wire::ToWorker>,
    /// Holds no more than one answer for each lease, and the heartbeats until keepalive gives up.
    outbox: UnboundedSender<wire::FromWorker>,
}

impl<'a> Session<'a> {
    pub(crate) async fn open(target: &'a Target, hello: &wire::Hello) -> Result<Self, Error> {
        let mut client = WorkersClient::new(target.connect().await?);
        let (outbox, outbound) = unbounded_channel();
        // The coordinator answers only after the hello, so it must be queued before the call.
        send(&outbox, Some(Kind::Hello(hello.clone())));
        let response = client.join(UnboundedReceiverStream::new(outbound)).await;
        let inbound = response.map_err(|status| explain(target, &status))?.into_inner();
        tracing::info!(coordinator = target.address(), threads = hello.threads, "connected");
        Ok(Self { target, threads: hello.threads as usize, inbound, outbox })
    }

    /// Runs tasks until the shift is over, or else says why the session broke.
    pub(crate) async fn serve(
        mut self,
        engine: Engine,
        budget: &Arc<Budget>,
        shift: &mut Shift<'_>,
    ) -> Result<(), Error> {
        let outbox = self.outbox.clone();
        let pool = Pool::start(self.threads, move |lease, answer| reply(&outbox, lease, answer))?;
        let mut inbox = Inbox::new(engine, Arc::clone(budget));
        let (mut ticks, mut beat_at) = (interval(POLL), Instant::now());
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                message = self.inbound.message() => {
                    let closed = || Err(Status::unavailable("it closed the connection"));
                    let message = message.transpose().unwrap_or_else(closed);
                    inbox.receive(message.map_err(|status| explain(self.target, &status))?, &pool);
                    shift.note_work();
                }
                _ = ticks.tick() => {
                    if pool.is_busy() {
                        shift.note_work();
                    }
                    if shift.stop.is_cancelled() || !pool.is_busy() && shift.is_over() {
                        break;
                    }
                    if beat_at.elapsed() >= HEARTBEAT {
                        beat_at = Instant::now();
                        send(&self.outbox, None);
                    }
                }
            }
        }
        drop(pool);
        send(&self.outbox, Some(Kind::Goodbye(wire::Goodbye {})));
        let heard = async { while let Ok(Some(_)) = self.inbound.message().await {} };
        let _ = timeout(FAREWELL, heard).await;
        Ok(())
    }
}

fn reply(outbox: &UnboundedSender<wire::FromWorker>, lease: u64, answer: Answer) {
    let lacks_memory = matches!(answer, Answer::LacksMemory(_));
    match answer {
        Answer::Outcome(bytes, time) => {
            let cpu_nanoseconds = time.as_nanos() as u64;
            for piece in wire::Piece::cut(lease, 0, bytes) {
                send(outbox, Some(Kind::Outcome(wire::Piece { cpu_nanoseconds, ..piece })));
            }
        }
        Answer::Dropped => send(outbox, Some(Kind::Dropped(lease))),
        Answer::Failed(error) | Answer::LacksMemory(error) => {
            let message = plain_text(&error, 500);
            tracing::error!(error = message, "a task failed");
            send(outbox, Some(Kind::Failure(wire::Failure { lease, message, lacks_memory })));
        }
    }
}

/// A broken connection shows on the inbound stream, so a failure to send needs no handling.
fn send(outbox: &UnboundedSender<wire::FromWorker>, kind: Option<Kind>) {
    let _ = outbox.send(wire::FromWorker { kind });
}

fn explain(target: &Target, status: &Status) -> Error {
    // A coordinator that is full may have room later.
    if is_transient(status) || status.code() == Code::ResourceExhausted {
        target.explain(status).into()
    } else {
        Error::Refused(plain_text(status.message(), 1000))
    }
}
