//! The open branches: which is worked on next, and the bound that they give together.

use tdtsp_model::Cost;

use super::branch::{Branch, Rest};
use crate::Halt;
use crate::relax::{Buffers, Relaxation};

/// Gives each branch one `round` at a time, until none is left.
pub fn work_off<'a>(
    whole: Relaxation<'a>,
    mut round: impl FnMut(&mut Branch<'a>) -> Result<Rest<'a>, Halt>,
) -> Result<(), Halt> {
    let room = whole.frame.run.memory() / 4;
    let (mut open, mut buffers) = (vec![Branch::new(whole)], Buffers::default());
    while let Some(mut branch) = take_next(&mut open, room) {
        let frame = &mut branch.relaxation.frame;
        (frame.elsewhere, frame.parked) = (open.iter().map(floor).min().unwrap_or(Cost::MAX), parked(&open));
        frame.catch_up();
        if frame.floor > frame.cutoff {
            continue;
        }
        branch.relaxation.buffers = buffers;
        let rest = round(&mut branch)?;
        buffers = std::mem::take(&mut branch.relaxation.buffers);
        match rest {
            Rest::Nothing => {}
            Rest::Itself => open.push(branch),
            Rest::Halves(late) => open.extend([*late, branch]),
        }
    }
    Ok(())
}

/// The branch with the lowest bound. Once the branches take more than `room`, the newest, so that few more pile up.
fn take_next<'a>(open: &mut Vec<Branch<'a>>, room: usize) -> Option<Branch<'a>> {
    let lowest = (0..open.len()).rev().min_by_key(|&index| floor(&open[index]))?;
    Some(open.remove(if parked(open) > room { open.len() - 1 } else { lowest }))
}

fn floor(branch: &Branch) -> Cost {
    branch.relaxation.frame.floor
}

/// The bytes that branches take while they wait.
fn parked(open: &[Branch]) -> usize {
    open.iter().map(|branch| branch.relaxation.resting_bytes()).sum()
}
