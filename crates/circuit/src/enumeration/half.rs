//! Dynamic programming over the paths from one end of the tour whose penalties stay below a limit.
//!
//! A path is dropped if a shorter one has the same set and last vertex. Paths of equal length become one label, with
//! the least penalty and all the tokens of either. So a part of an optimal tour is dropped only for its own penalty.

use tdtsp_model::{CLOSED, stop_set};

use super::layer::{Index, Label, Layer};
use super::penalties::{Direction, Penalties, Tokens};
use crate::circuit::Circuit;
use crate::relaxation::{MustStop, Setback};
use crate::vertex_set::VertexSet;

/// The groups or labels between two looks at the clock.
pub const CHECK_EVERY: usize = 2048;

/// What a label needs only until it has been extended.
#[derive(Clone, Copy, Default)]
struct Account {
    penalty: u32,
    tokens: Tokens,
}

/// A label of the next layer, and the group that it came from.
#[derive(Clone, Copy)]
struct Extension {
    label: Label,
    account: Account,
    group: u32,
}

pub struct Half<'a> {
    circuit: &'a Circuit,
    direction: Direction,
    penalties: Penalties,
    /// Per vertex, those that a path must have visited before it.
    needed: &'a [VertexSet],
    /// Every part of an optimal tour whose penalty is below this has a label, as far as there are layers.
    pub limit: u32,
    pub layers: Vec<Layer>,
    /// Of the last layer.
    accounts: Vec<Account>,
    pub work: u64,
}

impl<'a> Half<'a> {
    /// What a label takes while its layer is being made, at most.
    const BYTES_PER_NEW_LABEL: usize = 3 * size_of::<Extension>() + 2 * size_of::<Account>() + 32;

    /// The work of making a label and extending it.
    pub const WORK_PER_LABEL: u64 = 300;

    pub fn new(circuit: &'a Circuit, direction: Direction, penalties: Penalties, limit: u32) -> Self {
        let order = circuit.order.as_ref().expect("only circuits with an order are enumerated");
        let needed = if direction == Direction::Forward { &order.before } else { &order.after };
        let accounts = vec![Account { penalty: 0, tokens: penalties.tokens_at_first }];
        let layers = vec![Layer::first(stop_set::words_for(circuit.vertices))];
        Self { circuit, direction, penalties, needed, limit, layers, accounts, work: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.accounts.is_empty() || self.layers.len() == self.circuit.vertices
    }

    /// Adds layers until it has done so much work. Returns whether the `memory` kept one of them below the `width`.
    pub fn extend_for(
        &mut self,
        budget: u64,
        width: usize,
        memory: usize,
        must_stop: MustStop,
    ) -> Result<bool, Setback> {
        let label_bytes = Self::BYTES_PER_NEW_LABEL + self.circuit.vertices / 4;
        let mut is_cramped = false;
        while !self.is_done() && self.work < budget {
            let (room, limit) = (memory.saturating_sub(self.bytes()) / label_bytes, self.limit);
            self.extend(width.min(room), must_stop)?;
            is_cramped |= room < width && self.limit < limit;
        }
        Ok(is_cramped)
    }

    /// Adds a layer of at most `width` labels, and lowers the limit as far as that takes.
    fn extend(&mut self, width: usize, must_stop: MustStop) -> Result<(), Setback> {
        let (mut extensions, mut places) = (Vec::new(), vec![usize::MAX; self.circuit.vertices]);
        for group in 0..self.layers[self.layers.len() - 1].groups() {
            if group % CHECK_EVERY == 0 && must_stop() {
                return Err(Setback::Stopped);
            }
            self.extend_group(group, &mut extensions, &mut places);
            if extensions.len() > width + width / 2 {
                self.narrow(&mut extensions, width);
            }
        }
        self.narrow(&mut extensions, width);
        self.work += Self::WORK_PER_LABEL * (extensions.len() + self.accounts.len()) as u64 / 2;
        self.gather(&extensions, must_stop)
    }

    #[inline]
    fn cost(&self, from: usize, to: usize) -> i64 {
        if self.direction == Direction::Forward { self.circuit.cost(from, to) } else { self.circuit.cost(to, from) }
    }

    /// `places` says where the extension to each vertex may be.
    fn extend_group(&self, group: usize, extensions: &mut Vec<Extension>, places: &mut [usize]) {
        let layer = &self.layers[self.layers.len() - 1];
        let (set, members, first) = (layer.set(group), layer.members(group), extensions.len());
        for parent in members.clone() {
            let (label, account) = (layer.labels[parent], &self.accounts[parent]);
            let Some(room) = self.limit.checked_sub(account.penalty + 1) else { continue };
            for step in self.penalties.steps[label.vertex as usize].iter().take_while(|step| step.reduced_cost <= room)
            {
                if stop_set::contains(set, step.to) || !stop_set::is_within(self.needed[step.to].words(), set) {
                    continue;
                }
                let length = label.length + self.cost(label.vertex as usize, step.to);
                let is_shorter = |other: &Label| {
                    let cost = self.cost(other.vertex as usize, step.to);
                    cost != CLOSED && other.length + cost < length
                };
                if layer.labels[members.clone()].iter().any(is_shorter) {
                    continue;
                }
                let mut tokens = account.tokens;
                let Some(paid) = self.penalties.pay(step, &mut tokens, room) else { continue };
                let penalty = account.penalty + paid;
                let is_twin = |twin: &&mut Extension| places[step.to] >= first && twin.label.vertex as usize == step.to;
                if let Some(Extension { account: twin, .. }) = extensions.get_mut(places[step.to]).filter(is_twin) {
                    twin.penalty = twin.penalty.min(penalty);
                    twin.tokens.iter_mut().zip(tokens).for_each(|(word, other)| *word |= other);
                } else {
                    places[step.to] = extensions.len();
                    let label = Label { length, parent: parent as u32, vertex: step.to as u32 };
                    extensions.push(Extension { label, account: Account { penalty, tokens }, group: group as u32 });
                }
            }
        }
    }

    fn narrow(&mut self, extensions: &mut Vec<Extension>, width: usize) {
        if extensions.len() > width {
            let mut penalties: Vec<u32> = extensions.iter().map(|extension| extension.account.penalty).collect();
            self.limit = *penalties.select_nth_unstable(width).1;
            extensions.retain(|extension| extension.account.penalty < self.limit);
            self.work += 20 * penalties.len() as u64;
        }
    }

    /// Sorts the extensions by their sets into a new layer.
    fn gather(&mut self, extensions: &[Extension], must_stop: MustStop) -> Result<(), Setback> {
        let last = &self.layers[self.layers.len() - 1];
        let mut set = vec![0; stop_set::words_for(self.circuit.vertices)];
        let (mut layer, mut index) = (Layer::new(set.len()), Index::with_room(extensions.len()));
        let mut groups = Vec::with_capacity(extensions.len());
        for chunk in extensions.chunks(CHECK_EVERY) {
            if must_stop() {
                return Err(Setback::Stopped);
            }
            for extension in chunk {
                set.iter_mut().zip(last.set(extension.group as usize)).for_each(|(word, &last)| *word = last);
                stop_set::insert(&mut set, extension.label.vertex as usize);
                groups.push(index.find_or_add(&mut layer, &set) as u32);
            }
        }
        layer.shrink_to_fit();
        layer.starts = vec![0; layer.groups() + 1];
        groups.iter().for_each(|&group| layer.starts[group as usize] += 1);
        (1..layer.starts.len()).for_each(|group| layer.starts[group] += layer.starts[group - 1]);
        layer.labels = vec![Label::default(); extensions.len()];
        self.accounts.resize(extensions.len(), Account::default());
        for (count, (extension, &group)) in extensions.iter().zip(&groups).enumerate() {
            if count % CHECK_EVERY == 0 && must_stop() {
                return Err(Setback::Stopped);
            }
            layer.starts[group as usize] -= 1;
            let place = layer.starts[group as usize] as usize;
            (layer.labels[place], self.accounts[place]) = (extension.label, extension.account);
        }
        self.layers.push(layer);
        Ok(())
    }

    /// The vertices of a label's path, from its last to the one next to vertex 0.
    pub fn path(&self, depth: usize, mut label: usize) -> Vec<usize> {
        let mut path = Vec::with_capacity(depth);
        for layer in self.layers[1..=depth].iter().rev() {
            path.push(layer.labels[label].vertex as usize);
            label = layer.labels[label].parent as usize;
        }
        path
    }

    pub fn labels(&self) -> usize {
        self.layers.iter().map(|layer| layer.labels.len()).sum()
    }

    fn bytes(&self) -> usize {
        self.layers.iter().map(Layer::bytes).sum()
    }
}
