use rand::Rng;
use rand::seq::SliceRandom;
use tdtsp_model::testing::rng;
use tdtsp_model::{Cost, Time};

use super::frontier::State;
use super::*;

struct Granted;

impl ClosesBranch for Granted {
    fn closure(&self) -> Closure {
        Closure::NoPath
    }
}

pub fn instance() -> Fingerprint {
    Fingerprint("of a test".into())
}

/// The same bytes with another index, and the checksum of that.
pub fn with_index(bytes: &[u8], change: impl FnOnce(&mut serde_json::Value)) -> Vec<u8> {
    let parts: Vec<&[u8]> = bytes.splitn(4, |&byte| byte == b'\n').collect();
    let mut index = serde_json::from_slice(parts[1]).unwrap();
    change(&mut index);
    let index = index.to_string();
    let checksum = format!("{:08x}", crc32fast::hash(index.as_bytes()));
    [parts[0], index.as_bytes(), checksum.as_bytes(), parts[3]].join(&b'\n')
}

/// What another run reads, which may be of another build.
pub fn handed_on(journal: &Journal, is_other_build: bool, store: Store) -> Journal {
    let mut bytes = Vec::new();
    journal.write(&mut bytes).unwrap();
    if is_other_build {
        bytes = with_index(&bytes, |index| index["build"] = "another".into());
    }
    Journal::read(&mut &bytes[..], instance(), store).unwrap()
}

fn decision(stop: usize, yes: bool) -> Decision {
    Decision { question: Question::ReadyBy { stop, time: Time(5) }, yes }
}

/// The leaves of a random tree.
fn leaves(rng: &mut impl Rng, unnamed: f64) -> Vec<Vec<Decision>> {
    let mut leaves = vec![Vec::new()];
    for _ in 0..rng.random_range(1..12) {
        let above = leaves.swap_remove(rng.random_range(0..leaves.len()));
        let named = decision(rng.random_range(0..3), true);
        let one = if rng.random_bool(unnamed) { Decision { question: Question::Unnamed, yes: true } } else { named };
        leaves.extend([one, one.opposite()].map(|last| [&above[..], &[last]].concat()));
    }
    leaves.shuffle(rng);
    leaves
}

#[test]
fn the_root_is_closed_only_once_every_leaf_is() {
    let (early, late) = (decision(1, true), decision(1, false));
    let mut closed = ClosedNodes::default();
    // Neither a leaf that is closed twice nor the leaf of another branching makes up for the one that is missing.
    let one_below = vec![late, decision(2, false)];
    for leaf in [vec![early], vec![early], one_below.clone(), one_below, vec![late, decision(3, true)]] {
        closed.close(leaf, &Granted);
        assert!(closed.verdict(&[]).is_none());
    }
    closed.close(vec![late, decision(2, true)], &Granted);
    let root = closed.verdict(&[]).unwrap().to_string();
    assert_eq!(root, "every leaf of the tree is closed (bound reached: 0, no path: 3, searched through: 0)");
}

#[test]
fn leaves_cover_a_branch_only_without_a_gap_or_an_overlap() {
    for seed in 0..500 {
        let mut rng = rng(seed);
        let all = leaves(&mut rng, 0.2);
        let (open, done) = all.split_at(rng.random_range(1..=all.len()));
        let mut closed = ClosedNodes::default();
        done.iter().for_each(|leaf| closed.close(leaf.clone(), &Granted));
        let cover = |open: &[Vec<Decision>], scope: &[Decision]| closed.cover(open.iter().map(Vec::as_slice), scope);
        assert!(cover(open, &[]), "seed {seed}");
        assert!(!cover(&open[1..], &[]) && !cover(open, &open[0][..1]), "seed {seed}");

        let leaf = &all[rng.random_range(0..all.len())];
        let (above, below) = (leaf[..rng.random_range(0..leaf.len())].to_vec(), [&leaf[..], &leaf[..1]].concat());
        for extra in [leaf.clone(), above, below] {
            assert!(!cover(&[open, &[extra]].concat(), &[]), "seed {seed}");
        }
    }
}

fn journal(seed: u64, store: Store) -> Journal {
    let mut rng = rng(seed);
    let journal = Journal::new(instance(), store);
    let (all, mut closed) = (leaves(&mut rng, 0.3), ClosedNodes::default());
    let (open, done) = all.split_at(rng.random_range(1..=all.len()));
    done.iter().for_each(|leaf| closed.close(leaf.clone(), &Granted));
    let branch = |decisions: &Vec<Decision>| {
        let state = Some(journal.pack(&(decisions, vec![7_u8; seed as usize * 997]), 0).unwrap());
        Branch { decisions: decisions.clone(), bound: Cost(rng.random_range(0..100)), state }
    };
    journal.hand_in(Ok(Frontier { engine: Some(Engine::Graph), open: open.iter().map(branch).collect(), closed }));
    journal
}

#[test]
fn the_same_build_gets_each_state_back_and_another_gets_each_named_decision_and_a_valid_bound() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path()).unwrap();
    for seed in 0..100 {
        let first = journal(seed, store.clone());
        let (before, same) = (first.frontier().open, handed_on(&first, false, store.clone()).frontier().open);
        assert_eq!(same.len(), before.len());
        for (same, before) in same.iter().zip(&before) {
            let state: (Vec<Decision>, Vec<u8>) = same.state.as_ref().and_then(State::unpack).unwrap();
            assert_eq!((state.0, state.1.len()), (before.decisions.clone(), seed as usize * 997));
            assert_eq!((&same.decisions, same.bound), (&before.decisions, before.bound));
        }

        let other = handed_on(&first, true, Store::default()).frontier().open;
        assert!(other.iter().all(|branch| branch.state.is_none()));
        for before in &before {
            let named = before.decisions.iter().take_while(|decision| decision.question != Question::Unnamed);
            let heir = other.iter().find(|branch| branch.decisions.iter().eq(named.clone())).unwrap();
            assert!(heir.bound <= before.bound, "seed {seed}");
            assert!(heir.bound == before.bound || heir.decisions != before.decisions, "seed {seed}");
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_questions_have_the_names_of_the_first_checkpoints() {
    let saved = r#"[{"ready_by":{"stop":1,"time":2}},{"reached_within":{"stop":1,"legs":2}},{"starts_by":{"time":2}},
        {"breaks_at_most":{"count":2}},{"more_routes":{"vehicle":null,"than":2}},{"served":{"stop":1}},
        {"only_by":{"stop":1,"vehicle":2}},{"driven":{"from":1,"to":2}},"unnamed"]"#;
    let questions = [
        Question::ReadyBy { stop: 1, time: Time(2) },
        Question::ReachedWithin { stop: 1, legs: 2 },
        Question::StartsBy { time: Time(2) },
        Question::BreaksAtMost { count: 2 },
        Question::MoreRoutes { vehicle: None, than: 2 },
        Question::Served { stop: 1 },
        Question::OnlyBy { stop: 1, vehicle: 2 },
        Question::Driven { from: 1, to: 2 },
        Question::Unnamed,
    ];
    assert_eq!(serde_json::from_str::<Vec<Question>>(saved).unwrap(), questions);
}

#[test]
fn any_changed_missing_or_added_byte_is_refused() {
    let mut bytes = Vec::new();
    journal(0, Store::default()).write(&mut bytes).unwrap();
    let read = |mut bytes: &[u8]| Journal::read(&mut bytes, instance(), Store::default()).err();
    assert!(read(&bytes).is_none());
    for place in 0..bytes.len() {
        assert!(read(&bytes[..place]).is_some(), "cut at {place}");
        for bit in [1, 2, 32, 128] {
            let mut changed = bytes.clone();
            changed[place] ^= bit;
            assert!(read(&changed).is_some(), "bit {bit} of byte {place}");
        }
    }
    assert!(matches!(read(&[&bytes[..], b"\n"].concat()), Some(Unreadable::Damaged(_))));
    let with_a_gap = with_index(&bytes, |index| {
        index["open"][0]["decisions"][0]["question"] = serde_json::json!({"served": {"stop": 1}})
    });
    assert!(read(&with_a_gap).unwrap().to_string().ends_with("do not make up one tree"));
}

impl Packable for Vec<u8> {
    fn decisions(&self) -> &[Decision] {
        &[]
    }

    fn bound(&self) -> Cost {
        Cost::ZERO
    }

    fn resting_bytes(&self) -> usize {
        self.len()
    }

    fn working_bytes(&self) -> usize {
        2 * self.len()
    }
}

#[test]
fn subproblems_go_to_disk_until_the_others_fit_and_come_back_if_there_is_room() {
    let mut waiting = [1, 2, 3].map(|byte| Waiting::new(vec![byte; 100]));
    assert_eq!(spill(waiting.iter_mut(), Some(&Journal::new(instance(), Store::default())), 150), 300);
    let journal = Journal::new(instance(), Store::in_folder(&std::env::temp_dir()).unwrap());
    assert_eq!(spill(waiting.iter_mut(), Some(&journal), 150), 100);
    assert_eq!(waiting.each_ref().map(|waiting| waiting.live.is_some()), [false, false, true]);
    assert_eq!((waiting[0].take(199), waiting[1].take(200)), (None, Some(vec![2; 100])));
}

#[test]
fn parcels_on_disk_keep_their_bytes_while_others_come_and_go() {
    let folder = tempfile::tempdir().unwrap();
    let (store, mut rng) = (Store::in_folder(folder.path()).unwrap(), rng(0));
    let mut held = Vec::new();
    for _ in 0..200 {
        let bytes: Vec<u8> = (0..rng.random_range(0..100_000)).map(|_| rng.random()).collect();
        held.push((store.take(&mut &bytes[..], bytes.len()).unwrap(), bytes));
        if held.len() > 4 {
            held.swap_remove(rng.random_range(0..5));
        }
        assert!(held.iter().all(|(parcel, bytes)| parcel.bytes().unwrap() == &bytes[..]));
    }
}
