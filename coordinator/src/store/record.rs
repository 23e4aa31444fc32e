//! What changes as a job runs: its state, history, best labels and checkpoint.

use bytes::Bytes;
use perix_proto::{slices, wire};
use prost::Message;
use rusqlite::params;

use super::State;
use super::error::Fault;
use super::pieces::{self, Kind};
use crate::run::Checkpoint;

pub(crate) struct Record {
    pub(super) id: i64,
    has_ended: bool,
    engine: u32,
    pieces: [(Kind, Vec<Bytes>); 4],
}

impl Record {
    /// A running job with its checkpoint, or an ended one with its answer's labels.
    pub(crate) fn new(
        job: &wire::Job,
        history: Vec<wire::Progress>,
        checkpoint: &Checkpoint,
    ) -> Self {
        let history = wire::WatchResponse { job: None, history };
        let labels = checkpoint.labels.iter().map(|piece| piece.encode_to_vec().into());
        let pieces = [
            (Kind::Checkpoint, slices(checkpoint.search.clone()).collect()),
            (Kind::Labels, labels.collect()),
            (Kind::History, vec![history.encode_to_vec().into()]),
            (Kind::Job, vec![job.encode_to_vec().into()]),
        ];
        Self { id: job.id as i64, has_ended: job.has_ended(), engine: checkpoint.engine, pieces }
    }

    /// `None` if the kind is not one that changes.
    pub(super) fn pieces(&self, kind: Kind) -> Option<&[Bytes]> {
        self.pieces.iter().find(|(other, _)| *other == kind).map(|(_, pieces)| &pieces[..])
    }
}

impl State {
    pub(super) fn save(&mut self, record: &Record) -> Result<(), Fault> {
        let Record { id, has_ended, engine, pieces } = record;
        let write = |state: &mut Self| {
            state.transact(|tables| {
                let sql =
                    "UPDATE jobs SET ended = ?, checkpoint_engine = ?, deaths = 0 WHERE id = ?";
                tables.db.execute(sql, params![has_ended, engine, id])?;
                pieces::replace(tables.db, *id, pieces)
            })
        };
        write(self).or_else(|fault| {
            // The checkpoint may be all that keeps the answer out, and the labels can stand for it.
            let drop_checkpoint = [(Kind::Checkpoint, Vec::new())];
            if *has_ended && fault.is_full() {
                self.transact(|tables| pieces::replace(tables.db, *id, &drop_checkpoint))?;
                write(self)
            } else {
                Err(fault)
            }
        })
    }
}
