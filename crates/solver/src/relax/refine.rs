//! Rebuilds the graph with more memory and narrower sites, dropping what the bound rules out on the way.
//!
//! A new node is a part of an old site with a memory. It is kept only if its new cheapest path from a source, plus
//! the old cheapest path to the sink, is within the cutoff in every lane.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graph::{Arc, Block, Graph, Site};
use super::lanes::{FLOOR, LANES, Lanes, UNREACHED, vectorised};
use super::memory::Masks;
use super::passes::Valuation;
use super::{Frame, Setback};
use crate::problem::Interval;

/// The most parts that a site is split into at once.
pub const MOST_PARTS: usize = 4;

/// Fewer arcs than this are not worth handing to another thread.
const ARCS_PER_TASK: usize = 1000;

/// What is to change.
pub struct Change {
    pub masks: Masks,
    /// Into how many parts each site is split. With 1, times and costs stay as they are.
    pub parts: usize,
    /// The most arcs and bytes that the new graph may have.
    pub arcs: usize,
    pub bytes: usize,
}

/// What the arcs out of a new node need to know of it.
#[derive(Clone, Copy)]
struct Head {
    memory: u64,
    site: u32,
    stop: u16,
}

/// The finished layers of the new graph.
struct Refiner<'a> {
    frame: &'a Frame<'a>,
    old: &'a Graph,
    valuation: &'a Valuation,
    change: &'a Change,
    /// Per stop, the last old node there.
    last_node: Vec<usize>,
    limit: Lanes,
    new: Graph,
    heads: Vec<Head>,
    forward: Vec<Lanes>,
    /// The new nodes that paths through old node `v` can be at are `children[child_ends[v]..child_ends[v + 1]]`.
    child_ends: Vec<u32>,
    children: Vec<u32>,
}

/// What some old sites become. Nodes and sites are numbered from 0.
#[derive(Default)]
struct Piece {
    block: Block,
    sites: Vec<Site>,
    heads: Vec<Head>,
    forward: Vec<Lanes>,
    child_ends: Vec<u32>,
    children: Vec<u32>,
}

/// A new node of the site that is being worked on.
struct Slot {
    part: usize,
    memory: u64,
    /// The last old node that led here.
    parent: usize,
    /// First a count of its arcs, then where the next one goes.
    arcs: u32,
    number: u32,
}

/// Per part of a site, when and at what cost it is reached from one other site.
type Landings = [(Interval, i32); MOST_PARTS];

#[derive(Default)]
struct Scratch {
    index: [FxHashMap<u64, u32>; MOST_PARTS],
    slots: Vec<Slot>,
    values: Vec<Lanes>,
    arcs: Vec<(u32, Arc)>,
    sorted: Vec<Arc>,
    landings: FxHashMap<u32, Landings>,
    order: Vec<u32>,
}

/// The refined graph. `valuation` is that of `old`.
pub fn refine(frame: &Frame, old: &Graph, valuation: &Valuation, change: &Change) -> Result<Graph, Setback> {
    let mut last_node = vec![0; frame.problem.stops() + 1];
    for (node, &stop) in old.blocks().flat_map(|block| block.nodes().zip(&block.stops)) {
        last_node[usize::from(stop)] = node;
    }
    let mut refiner = Refiner {
        frame,
        old,
        valuation,
        change,
        last_node,
        limit: valuation.limit(frame.limit()),
        new: Graph::default(),
        heads: Vec::with_capacity(old.node_count()),
        forward: Vec::with_capacity(old.node_count()),
        child_ends: vec![0],
        children: Vec::new(),
    };
    refiner.append(vec![refiner.sources()]);
    refiner.new.sources = refiner.new.node_count();
    let threads = rayon::current_num_threads();
    let scratches: Vec<Mutex<Scratch>> = (0..threads).map(|_| Mutex::default()).collect();
    let mut arcs = 0;
    for layer in &old.layers[1..] {
        let sites: Vec<_> =
            layer.iter().flat_map(|block| old.sites_of(block).map(move |nodes| (block, nodes))).collect();
        let weight: usize = layer.iter().map(|block| block.arcs.len()).sum();
        let tasks = if threads == 1 { 1 } else { (weight / ARCS_PER_TASK).clamp(1, 4 * threads) };
        let pieces = sites.par_chunks(sites.len().div_ceil(tasks)).map(|sites| {
            let scratch = &scratches[rayon::current_thread_index().unwrap_or(0) % threads];
            let (mut scratch, mut piece) = (scratch.lock().unwrap_or_else(PoisonError::into_inner), Piece::default());
            frame.run.check()?;
            for (block, nodes) in sites {
                refine_site(&refiner, block, nodes.clone(), &mut scratch, &mut piece);
                if scratch.arcs.len() > 1 << 14 {
                    frame.run.check()?;
                }
                if arcs + piece.block.arcs.len() > change.arcs {
                    return Err(Setback::TooLarge);
                }
            }
            piece.block.arcs.shrink_to_fit();
            Ok(piece)
        });
        let pieces: Vec<Piece> = pieces.collect::<Result<_, Setback>>()?;
        arcs += pieces.iter().map(|piece| piece.block.arcs.len()).sum::<usize>();
        refiner.append(pieces);
        if arcs > change.arcs || Graph::bytes_for(refiner.new.node_count(), arcs) > change.bytes {
            return Err(Setback::TooLarge);
        }
    }
    let has_sink = refiner.heads.last().is_some_and(|head| usize::from(head.stop) == frame.problem.stops());
    Ok(if has_sink { refiner.new } else { Graph::default() })
}

impl Refiner<'_> {
    /// The parts of a site that tours of interest can be in, and how many there are.
    fn split(&self, site: &Site) -> ([Interval; MOST_PARTS], usize) {
        let times = site.times.meet(self.frame.times);
        let is_sink = usize::from(site.stop) == self.frame.problem.stops();
        let parts = if times.is_empty() {
            0
        } else if is_sink {
            1
        } else {
            self.change.parts.min(times.ticks() as usize)
        };
        (std::array::from_fn(|part| if part < parts { times.part(part, parts) } else { Interval::EMPTY }), parts)
    }

    fn sources(&self) -> Piece {
        let mut piece = Piece::default();
        for node in 0..self.old.sources {
            let site = self.old.site(node);
            let (parts, count) = self.split(site);
            for &times in parts[..count].iter().filter(|_| !self.valuation.backward[node].any_above(self.limit)) {
                piece.children.push(piece.heads.len() as u32);
                piece.heads.push(Head { memory: 0, site: piece.sites.len() as u32, stop: site.stop });
                piece.sites.push(Site { times, ..*site });
                piece.forward.push(Lanes::splat(0));
                piece.block.close_node(site.stop);
            }
            piece.child_ends.push(piece.children.len() as u32);
        }
        piece
    }

    fn append(&mut self, pieces: Vec<Piece>) {
        let mut layer = Vec::new();
        for mut piece in pieces {
            let (first, sites, children) =
                (self.new.node_count(), self.new.sites.len() as u32, self.children.len() as u32);
            self.child_ends.extend(piece.child_ends.iter().map(|end| end + children));
            self.children.extend(piece.children.iter().map(|child| child + first as u32));
            self.heads.extend(piece.heads.iter().map(|&head| Head { site: head.site + sites, ..head }));
            self.new.site_of.extend(piece.heads.iter().map(|head| head.site + sites));
            self.new.sites.extend(piece.sites);
            let lowest = piece.forward.iter().fold(Lanes::splat(0), |lowest, &value| lowest.min(value));
            (0..LANES).filter(|&lane| lowest.0[lane] <= FLOOR).for_each(|lane| self.limit.0[lane] = i32::MAX);
            self.forward.extend(piece.forward);
            piece.block.first = first;
            layer.extend(Some(piece.block).filter(|block| block.len() > 0));
        }
        self.new.layers.extend(Some(layer).filter(|layer| !layer.is_empty()));
    }

    /// Drives from a new site to the `parts` of an old site at `stop`.
    fn landings(&self, tail: u32, stop: usize, parts: &[Interval]) -> Landings {
        let (frame, tail) = (self.frame, &self.new.sites[tail as usize]);
        let mut landings = [(Interval::EMPTY, i32::MAX); MOST_PARTS];
        if stop == frame.problem.stops() {
            landings[0] = frame.finish(tail).map_or(landings[0], |cost| (parts[0], frame.scale.units(cost)));
            return landings;
        }
        frame.reaches(tail, stop, parts[0].ticks().max(tail.times.ticks()), |reach| {
            for (landing, part) in landings.iter_mut().zip(parts) {
                let times = reach.ready.meet(*part);
                if !times.is_empty() {
                    let cost = frame.scale.units(frame.least_spent(tail, &reach, times));
                    *landing = (landing.0.hull(times), landing.1.min(cost));
                }
            }
        });
        landings
    }
}

vectorised! {
    /// Appends to `piece` what the old `nodes` of one site become.
    fn refine_site(refiner: &Refiner, block: &Block, nodes: Range<usize>, scratch: &mut Scratch, piece: &mut Piece) {
        let (site, valuation, limit) = (refiner.old.site(nodes.start), refiner.valuation, refiner.limit);
        let (stop, (parts, count), retime) = (usize::from(site.stop), refiner.split(site), refiner.change.parts > 1);
        // A stop that has no later node need not be remembered.
        let kept = refiner.change.masks.bits_of(stop, |known| refiner.last_node[known] >= nodes.end);
        let mut reached = if retime { [Interval::EMPTY; MOST_PARTS] } else { parts };
        let first_child = piece.children.len();
        scratch.clear();
        for node in nodes {
            let onward = valuation.backward[node];
            let is_alive = count > 0 && !valuation.through(node, site.stop).any_above(limit);
            for arc in if is_alive { block.arcs_of(node - block.first) } else { &[] } {
                let children = refiner.child_ends[arc.node as usize]..refiner.child_ends[arc.node as usize + 1];
                for &tail in &refiner.children[children.start as usize..children.end as usize] {
                    let before = refiner.forward[tail as usize];
                    if (before + arc.cost + onward).any_above(limit) {
                        continue;
                    }
                    let head = refiner.heads[tail as usize];
                    let Some(memory) = refiner.change.masks.after(head.stop.into(), stop, head.memory) else { continue };
                    if !retime {
                        scratch.add(node, 0, memory & kept, Arc { node: tail, cost: arc.cost }, before, &mut piece.children);
                        continue;
                    }
                    let landings = *scratch.landings.entry(head.site).or_insert_with(|| refiner.landings(head.site, stop, &parts[..count]));
                    for (part, &(times, cost)) in landings[..count].iter().enumerate() {
                        let cost = cost.max(arc.cost);
                        if !times.is_empty() && !(before + cost + onward).any_above(limit) {
                            reached[part] = reached[part].hull(times);
                            scratch.add(node, part, memory & kept, Arc { node: tail, cost }, before, &mut piece.children);
                        }
                    }
                }
            }
            piece.child_ends.push(piece.children.len() as u32);
        }
        scratch.store(site, &reached, valuation.prices.of_stop[stop], piece);
        piece.children[first_child..].iter_mut().for_each(|child| *child = scratch.slots[*child as usize].number);
    }
}

impl Scratch {
    fn clear(&mut self) {
        self.index.iter_mut().for_each(FxHashMap::clear);
        self.slots.clear();
        self.values.clear();
        self.arcs.clear();
        self.landings.clear();
    }

    /// Notes an arc, from a node whose value is `before`, into a child of the old node `parent`.
    #[inline(always)]
    fn add(&mut self, parent: usize, part: usize, memory: u64, arc: Arc, before: Lanes, children: &mut Vec<u32>) {
        let index = *self.index[part].entry(memory).or_insert_with(|| {
            self.slots.push(Slot { part, memory, parent: usize::MAX, arcs: 0, number: 0 });
            self.values.push(Lanes::splat(UNREACHED));
            self.slots.len() as u32 - 1
        });
        let (slot, value) = (&mut self.slots[index as usize], &mut self.values[index as usize]);
        if std::mem::replace(&mut slot.parent, parent) != parent {
            children.push(index);
        }
        slot.arcs += 1;
        *value = value.min(before + arc.cost);
        self.arcs.push((index, arc));
    }

    /// Turns the slots into nodes, part by part, each with one arc per tail.
    #[inline(always)]
    fn store(&mut self, site: &Site, parts: &[Interval], price: Lanes, piece: &mut Piece) {
        self.order.clear();
        self.order.extend(0..self.slots.len() as u32);
        self.order.sort_by_key(|&index| self.slots[index as usize].part);
        let mut next = 0;
        for &index in &self.order {
            next += std::mem::replace(&mut self.slots[index as usize].arcs, next);
        }
        self.sorted.resize(self.sorted.len().max(self.arcs.len()), Arc::default());
        for &(index, arc) in &self.arcs {
            let place = &mut self.slots[index as usize].arcs;
            self.sorted[*place as usize] = arc;
            *place += 1;
        }
        let (mut first, mut part) = (0, usize::MAX);
        for &index in &self.order {
            let slot = &mut self.slots[index as usize];
            if std::mem::replace(&mut part, slot.part) != slot.part {
                piece.sites.push(Site { times: parts[part], ..*site });
            }
            let arcs = &mut self.sorted[std::mem::replace(&mut first, slot.arcs as usize)..slot.arcs as usize];
            if arcs.is_sorted_by(|a, b| a.node < b.node) {
                piece.block.arcs.extend_from_slice(arcs);
            } else {
                arcs.sort_unstable_by_key(|arc| (i64::from(arc.node) << 32) + i64::from(arc.cost));
                piece.block.arcs.extend(arcs.chunk_by(|a, b| a.node == b.node).map(|same| same[0]));
            }
            slot.number = piece.heads.len() as u32;
            piece.block.close_node(site.stop);
            piece.heads.push(Head { memory: slot.memory, site: piece.sites.len() as u32 - 1, stop: site.stop });
            piece.forward.push((self.values[index as usize] - price).clamped());
        }
    }
}
