//! Step control, the hybrid's change of rule, and the first three stopping rules (5.3.3, 5.3.4), or Lucena's (3.2.4).

use super::graph::Fine;
use super::options::{Options, Preset, Rule};

/// The thresholds of an ascent (5.3.3, 5.3.4).
#[derive(Clone, Copy)]
struct StepParams {
    /// The step size τ with which the ascent begins.
    first_tau: f64,
    /// Below this τ, the steps are too short to raise the bound.
    least_tau: f64,
    /// A node below the root gets fewer steps, as it begins with its parent's multipliers.
    most_steps: usize,
    /// The ascent has converged after this many steps without a better bound.
    patience: usize,
    /// It has also converged if the bound has moved by less than this share over `level_steps`.
    tolerance: f64,
    /// Over fewer steps, a slow rise would pass for none.
    level_steps: usize,
    /// τ is halved after a step that does not raise the bound, but no more often than this, or it would soon vanish.
    steps_per_halving: usize,
    /// It is halved only once so many steps in a row have not raised the bound.
    stagnant_steps: usize,
    /// The hybrid leaves rule 1 once this many steps have together kept `hybrid_kept` of the arcs.
    hybrid_steps: usize,
    /// Rule 1 is there to remove arcs, so it has done its work when it keeps this share of them.
    hybrid_kept: f64,
    /// It stays for at least this share of the steps: arcs begin to go only once the cheapest path has risen.
    hybrid_least_share: f64,
}

impl StepParams {
    /// For a node at `depth` in the tree.
    fn new(preset: Preset, cities: usize, depth: usize) -> Self {
        let thesis = Self::of_solve(cities, depth);
        if preset == Preset::Mueller {
            return thesis;
        }
        let (most_steps, patience) = if depth == 0 { (100, 25) } else { (20, 8) };
        Self { first_tau: 2.0, least_tau: 0.0, most_steps, patience, tolerance: 0.0, stagnant_steps: 5, ..thesis }
    }

    fn of_solve(cities: usize, depth: usize) -> Self {
        let tau_factor = if cities > 10 { 0.5 } else { 1.0 };
        let at_root = Self {
            first_tau: 0.5 * tau_factor,
            least_tau: 1.0 / 64.0,
            most_steps: 2 * (cities + 1),
            patience: 25,
            tolerance: 0.005,
            level_steps: 10,
            steps_per_halving: 5,
            stagnant_steps: 1,
            hybrid_steps: 5,
            hybrid_kept: 0.9,
            hybrid_least_share: 0.3,
        };
        if depth == 0 {
            return at_root;
        }
        Self {
            first_tau: 0.6 * tau_factor,
            least_tau: 1.0 / 32.0,
            most_steps: cities + 1 - depth,
            patience: 10,
            tolerance: 0.01,
            ..at_root
        }
    }
}

/// Why an ascent ends, by the first three rules of 5.3.4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StoppingRule {
    Steps,
    StepSize,
    Converged,
}

pub(crate) struct Control {
    /// The rule in force; never the hybrid.
    pub rule: Rule,
    pub tau: f64,
    may_change_rule: bool,
    params: StepParams,
    /// The bound and the arcs after each step.
    history: Vec<(Fine, usize)>,
    best_step: usize,
    tau_since: usize,
    rule_since: usize,
}

impl Control {
    pub fn new(options: &Options, cities: usize, depth: usize) -> Self {
        let (rule, params) = (options.rule, StepParams::new(options.preset, cities, depth));
        Self {
            rule: if rule == Rule::Hybrid { Rule::Lucena } else { rule },
            tau: params.first_tau,
            may_change_rule: rule == Rule::Hybrid,
            params,
            history: Vec::with_capacity(params.most_steps + 1),
            best_step: 0,
            tau_since: 0,
            rule_since: 0,
        }
    }

    /// Takes in a step, and says whether its bound is the best so far.
    pub fn record(&mut self, bound: Fine, arcs: usize) -> bool {
        let step = self.history.len();
        self.history.push((bound, arcs));
        let is_best = step == 0 || bound > self.history[self.best_step].0;
        if is_best {
            self.best_step = step;
        } else if step - self.tau_since >= self.params.steps_per_halving
            && step - self.best_step >= self.params.stagnant_steps
        {
            (self.tau, self.tau_since) = (self.tau / 2.0, step);
        }
        if self.removes_few_arcs(step) {
            self.change_rule();
        }
        is_best
    }

    fn removes_few_arcs(&self, step: usize) -> bool {
        let StepParams { hybrid_steps, hybrid_kept, hybrid_least_share, most_steps, .. } = self.params;
        let earliest = hybrid_steps.max((hybrid_least_share * most_steps as f64) as usize);
        let arcs_after = |step: usize| self.history[step].1 as f64;
        step >= earliest && arcs_after(step) >= hybrid_kept * arcs_after(step - hybrid_steps)
    }

    /// Moves the hybrid on to rule 2, with twice its first step size. False if there is no rule to move on to.
    pub fn change_rule(&mut self) -> bool {
        let changes = std::mem::take(&mut self.may_change_rule);
        if changes {
            let step = self.history.len() - 1;
            self.rule = Rule::Binding;
            self.tau = 2.0 * self.params.first_tau;
            (self.tau_since, self.rule_since) = (step, step);
        }
        changes
    }

    pub fn stop(&self) -> Option<StoppingRule> {
        let step = self.history.len() - 1;
        if step >= self.params.most_steps {
            Some(StoppingRule::Steps)
        } else if self.tau < self.params.least_tau {
            Some(StoppingRule::StepSize)
        } else if step - self.best_step.max(self.rule_since) >= self.params.patience || self.is_level(step) {
            Some(StoppingRule::Converged)
        } else {
            None
        }
    }

    fn is_level(&self, step: usize) -> bool {
        let steps = self.params.level_steps;
        let now = self.history[step].0 as f64;
        let is_near = |&(bound, _): &(Fine, usize)| (bound as f64 - now).abs() < self.params.tolerance * now.abs();
        step - self.rule_since >= steps && self.history[step - steps..].iter().all(is_near)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The step at which an ascent with these bounds stops, and why.
    fn ending(cities: usize, depth: usize, bound: impl Fn(i64) -> Fine) -> (i64, StoppingRule) {
        ending_under(Control::new(&Options::default().rule(Rule::Binding), cities, depth), bound)
    }

    fn ending_under(mut control: Control, bound: impl Fn(i64) -> Fine) -> (i64, StoppingRule) {
        let ends = |step| {
            control.record(bound(step), 100);
            Some((step, control.stop()?))
        };
        (0..).find_map(ends).unwrap()
    }

    #[test]
    fn a_rising_bound_runs_out_of_steps() {
        assert_eq!(ending(19, 0, |step| 1000 + 10 * step), (40, StoppingRule::Steps));
        assert_eq!(ending(19, 3, |step| 1000 + 10 * step), (17, StoppingRule::Steps));
    }

    #[test]
    fn a_falling_bound_halves_the_step_size_until_it_is_too_small() {
        assert_eq!(ending(19, 0, |step| 1000 - 10 * step), (25, StoppingRule::StepSize));
        assert_eq!(
            ending(30, 1, |step| 1000 + if step % 5 == 0 { 0 } else { 10 * step }),
            (20, StoppingRule::StepSize)
        );
    }

    #[test]
    fn a_level_or_stagnant_bound_has_converged() {
        assert_eq!(ending(19, 0, |step| 10_000 + 4 * step), (10, StoppingRule::Converged));
        assert_eq!(ending(19, 1, |step| 10_000 + 9 * step), (10, StoppingRule::Converged));
        assert_eq!(ending(19, 1, |step| 1000 - 10 * step), (10, StoppingRule::Converged));
    }

    #[test]
    fn lucena_halves_after_five_steps_without_a_rise_and_stops_by_his_counts() {
        let control = |depth| Control::new(&Options::of(Preset::Lucena), 19, depth);
        let mut root = control(0);
        let taus = [0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0].map(|bound| {
            root.record(bound, 100);
            root.tau
        });
        assert_eq!(taus, [2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 1.0, 1.0]);
        for (depth, most, patience) in [(0, 100, 25), (1, 20, 8)] {
            assert_eq!(ending_under(control(depth), |step| 10_000 + step), (most, StoppingRule::Steps));
            assert_eq!(ending_under(control(depth), |_| 10_000), (patience, StoppingRule::Converged));
        }
    }

    #[test]
    fn the_hybrid_changes_rule_and_raises_its_step_once_few_arcs_go() {
        let mut control = Control::new(&Options::default(), 19, 0);
        for step in 0..8 {
            control.record(1000 - step, 1 << (20 - step));
        }
        assert_eq!((control.rule, control.tau), (Rule::Lucena, 0.125));
        for _ in 0..control.params.hybrid_steps {
            control.record(0, 1 << 13);
        }
        assert_eq!((control.rule, control.tau), (Rule::Binding, 0.5));
    }
}
