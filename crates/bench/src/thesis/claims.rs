//! `tdtsp-bench claims`: what the thesis says of its bounds and of others' methods, as tables in Markdown.

use std::num::NonZeroUsize;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use tdtsp_generate::{Family, Thesis};
use tdtsp_model::{Instance, Objective, Parts};
use tdtsp_solver::{Method, Settings};
use tdtsp_thesis::algorithm::{Options, Preset, Report, Rule, best_bounds, solve};
use tdtsp_thesis::bounds::{Cumulative, loopless_paths};
use tdtsp_thesis::restricted;
use tdtsp_thesis::structure::{MOST_LEGS, Positions};

use super::mean;
use super::tables::header;

#[derive(clap::Args)]
pub struct Arguments {
    /// Instances per size, with seeds from 1
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
}

/// An instance and its optimum.
struct Case {
    thesis: Thesis,
    instance: Instance,
    optimum: f64,
}

/// The figures of one instance, each with the name of its row.
type Figures = Vec<(String, f64)>;

/// Fails if a bound is above an optimum, or a proof differs from that of `auto`.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let d2 = |size: usize| (Family::D2, size);
    arguments.table("Bounds, in percent of the optimum", &[12, 17, 22].map(d2), bounds)?;
    arguments.table("Lucena's gaps, in percent", &[15, 20, 25, 30].map(d2), lucena)?;
    arguments.table("The assignments", &[(Family::Q2Rush, 12), (Family::D1, 12), d2(17)], assignments)?;
    arguments.table(
        "Restricted dynamic programming",
        &[(Family::Q2Rush, 20), (Family::Q2Rush, 40), d2(20), d2(40)],
        widths,
    )?;
    Ok(true)
}

impl Arguments {
    /// Prints the mean of each figure, with a column for each family and size.
    fn table(&self, title: &str, columns: &[(Family, usize)], measure: fn(&Case) -> Result<Figures>) -> Result<()> {
        let column = |&(family, size): &(Family, usize)| -> Result<Vec<Figures>> {
            (1..=self.seeds).map(|seed| measure(&Case::new(Thesis::new(family, size, seed))?)).collect()
        };
        let measured = columns.iter().map(column).collect::<Result<Vec<_>>>()?;
        let names = Vec::from_iter(columns.iter().map(|(family, size)| format!("`{}`, n = {size}", family.name())));
        print!(
            "### {title}\n\n{}",
            header(&Vec::from_iter(["Mean"].into_iter().chain(names.iter().map(String::as_str))))
        );
        for (row, (name, _)) in measured[0][0].iter().enumerate() {
            let cell = |cases: &Vec<Figures>| format!("{:.1}", mean(cases.iter().map(|figures| figures[row].1)));
            println!("| {name} | {} |", Vec::from_iter(measured.iter().map(cell)).join(" | "));
        }
        println!();
        Ok(())
    }
}

impl Case {
    fn new(thesis: Thesis) -> Result<Self> {
        let instance = thesis.instance()?;
        let outcome = tdtsp_solver::solve(&instance, Method::Auto, Settings::default(), None)?;
        let best = outcome.best.filter(|_| outcome.halt.is_none()).context("auto has no proof")?;
        Ok(Self { thesis, optimum: best.value.to_f64(), instance })
    }

    /// A `bound` in percent of the optimum.
    fn share(&self, bound: f64) -> Result<f64> {
        ensure!(bound <= self.optimum, "WRONG: {:?} has the bound {bound}", self.thesis);
        Ok(100.0 * bound / self.optimum)
    }

    fn root(&self, options: Options) -> Result<Report> {
        Ok(solve(&self.instance, &options, Settings { iterations: Some(1), ..Settings::default() }, None)?.1)
    }

    fn root_bound(&self, options: Options) -> Result<f64> {
        self.share(self.root(options)?.root_bound.context("the root has no bound")?.to_f64())
    }

    fn whole(&self, options: Options) -> Result<Report> {
        let (outcome, report) = solve(&self.instance, &options, Settings::default(), None)?;
        ensure!(outcome.lower_bound.map(|bound| bound.to_f64()) == Some(self.optimum), "WRONG: {:?}", self.thesis);
        Ok(report)
    }

    /// The same points as static latency with the return, which is what `d2` states by positions.
    fn latency(&self) -> Result<Instance> {
        let parts = Thesis { family: Family::D1, ..self.thesis }.instance()?.into_parts();
        Ok(Instance::new(Parts { objective: Objective::LatencyWithReturn, cost: None, ..parts })?)
    }
}

fn positions(instance: &Instance) -> Result<Positions<'_>> {
    Positions::new(instance, MOST_LEGS).map_err(|_| anyhow!("the costs do not follow from positions"))
}

fn named<const N: usize>(figures: [(&str, f64); N]) -> Result<Figures> {
    Ok(figures.map(|(name, figure)| (name.into(), figure)).into())
}

/// As a mean, this is the percentage of the instances for which it `holds`.
fn percent(holds: bool) -> f64 {
    100.0 * f64::from(holds)
}

fn bounds(case: &Case) -> Result<Figures> {
    let (latency, best) = (case.latency()?, best_bounds(&case.instance)?);
    let cumulative = Cumulative::new(&positions(&latency)?).context("the latency is not static")?;
    let (mueller, lucena) = (Options::default(), Options::of(Preset::Lucena));
    let (lp, hybrid) = (case.share(best.path)?, case.root_bound(mueller)?);
    let plain = case.root_bound(mueller.rule(Rule::Subgradient))?;
    let patient = case.root_bound(lucena.rule(Rule::Subgradient))?;
    named([
        ("The cumulative matroid", case.share(cumulative.matroid())?),
        ("The same with its best multipliers", case.share(cumulative.strengthened_matroid()?)?),
        ("The LP bound of CAP", case.share(cumulative.assignment()?)?),
        ("The LP bound of HVPQ", lp),
        ("The best L(0,λ)", case.share(best.through)?),
        ("`--rule subgradient`", plain),
        ("`--rule lucena`", case.root_bound(mueller.rule(Rule::Lucena))?),
        ("`--rule binding`", case.root_bound(mueller.rule(Rule::Binding))?),
        ("`--rule hybrid`", hybrid),
        ("`--preset lucena`", case.root_bound(lucena)?),
        ("Instances on which the hybrid beats the LP bound, %", percent(hybrid > lp)),
        ("`--rule subgradient`, in percent of the LP bound", 100.0 * plain / lp),
        ("The same with Lucena's step control", 100.0 * patient / lp),
    ])
}

fn lucena(case: &Case) -> Result<Figures> {
    let root = case.root(Options::of(Preset::Lucena))?;
    let (bound, tour) = root.root_bound.zip(root.root_tour).context("the root has no tour")?;
    let gap = 100.0 - case.share(bound.to_f64())?;
    let loopless = 100.0 - case.share(loopless_paths(&positions(&case.latency()?)?)?)?;
    named([
        ("The root's tour, above the optimum", 100.0 * tour.to_f64() / case.optimum - 100.0),
        ("The root's bound, below it", gap),
        ("Instances on which that is under 5%", percent(gap < 5.0)),
        ("The best bound of paths without loops, below it", loopless),
        ("Instances on which that is under 5%", percent(loopless < 5.0)),
    ])
}

fn assignments(case: &Case) -> Result<Figures> {
    let (with, without) = (case.whole(Options::default())?, case.whole(Options::default().assignments(false))?);
    named([
        ("Nodes", with.nodes as f64),
        ("Nodes that only the assignments close at that step", with.work.closed_by_assignments as f64),
        ("Nodes with `--no-assignments`", without.nodes as f64),
        ("Steps of all ascents", with.work.steps as f64),
        ("Steps with `--no-assignments`", without.work.steps as f64),
    ])
}

fn widths(case: &Case) -> Result<Figures> {
    let (mut figures, mut milliseconds) = (Vec::new(), 0.0);
    for width in [1, 10, 100, 1000, 10_000].into_iter().filter_map(NonZeroUsize::new) {
        let began = Instant::now();
        let best = restricted::solve(&case.instance, width, Settings::default(), None)?.best.context("no tour")?;
        milliseconds = 1e3 * began.elapsed().as_secs_f64();
        figures.push((
            format!("Width {width}, percent above the optimum"),
            100.0 * best.value.to_f64() / case.optimum - 100.0,
        ));
    }
    figures.push(("Milliseconds at the greatest width".into(), milliseconds));
    Ok(figures)
}
