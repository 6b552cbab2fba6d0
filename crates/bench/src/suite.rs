//! The instances of a folder, and what is known of them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use regex_lite::Regex;
use tdtsp_formats::{Budget, Files, Input, Overrides, read};
use tdtsp_model::{Instance, Objective};

/// The tables of known values: `file,flags,value,tolerance,status`, and `file,optimum`.
const TABLES: [&str; 2] = ["values.csv", "expected.csv"];
const NOT_INSTANCES: [&str; 4] = ["md", "tour", "py", "html"];

/// What a table says of an instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Known {
    Nothing,
    Infeasible,
    /// Some tour has this value.
    Value {
        value: f64,
        tolerance: f64,
        is_optimal: bool,
    },
}

/// One instance, with the flags to solve it with.
#[derive(Clone, Debug)]
pub struct Case {
    pub path: PathBuf,
    /// The path within the folder that was asked for.
    pub name: String,
    pub flags: Vec<String>,
    pub known: Known,
    /// Whether the table has a value, and gives its `source` as `published`.
    pub is_published: bool,
}

impl Case {
    /// The name and the flags, which is what filters match.
    pub fn label(&self) -> String {
        format!("{} {}", self.name, self.flags.join(" ")).trim_end().into()
    }

    /// The same case on a clock of `decimals` places, for which the table's value does not hold.
    pub fn with_decimals(&self, decimals: u32) -> Self {
        let mut flags = self.flags.clone();
        if let Some(index) = flags.iter().position(|flag| flag == "--decimals") {
            flags.drain(index..flags.len().min(index + 2));
        }
        flags.extend(["--decimals".into(), decimals.to_string()]);
        Self { flags, known: Known::Nothing, is_published: false, ..self.clone() }
    }

    /// The instance, as `tdtsp` reads it with these flags.
    pub fn read(&self) -> Result<Instance> {
        let mut overrides = Overrides::default();
        let mut flags = self.flags.iter().map(String::as_str);
        while let Some(flag) = flags.next() {
            match flag {
                "--ignore-windows" => overrides.ignore_windows = true,
                "--decimals" => overrides.decimals = Some(flags.next().context("--decimals has no value")?.parse()?),
                "--start-time" => {
                    overrides.start_time = Some(flags.next().context("--start-time has no value")?.into())
                }
                "--objective" => {
                    let name = flags.next();
                    let found = Objective::ALL.iter().find(|objective| Some(objective.name()) == name);
                    overrides.objective = Some(*found.context("no such objective")?);
                }
                _ => bail!("this command cannot be run with {flag}"),
            }
        }
        let files = Files { parts: vec![Input::file(&self.path).into()], ..Files::default() };
        Ok(read(files, &overrides, &Budget::default())?.instance)
    }
}

/// Which instances to run.
#[derive(clap::Args)]
pub struct Selection {
    /// A folder of instances, or one instance. A values.csv or expected.csv in, above or below it gives known values
    folder: PathBuf,
    /// Run only the rows whose "file flags" match one of these regular expressions
    filters: Vec<Regex>,
    /// Skip the rows that match this regular expression
    #[arg(long, value_name = "REGEX")]
    skip: Vec<Regex>,
}

impl Selection {
    /// At least one case.
    pub fn cases(&self) -> Result<Vec<Case>> {
        let root = fs::canonicalize(&self.folder).with_context(|| self.folder.display().to_string())?;
        let above = root.ancestors().find_map(table_in).map(|table| listed(&table)).transpose()?;
        let mut cases: Vec<Case> = above.into_iter().flatten().filter(|case| case.path.starts_with(&root)).collect();
        if cases.is_empty() {
            walk(&root, &mut cases)?;
        }
        let base = if root.is_dir() { &root } else { root.parent().unwrap_or(&root) };
        for case in &mut cases {
            case.name = case.path.strip_prefix(base).unwrap_or(&case.path).display().to_string();
        }
        let matches = |patterns: &[Regex], case: &Case| patterns.iter().any(|pattern| pattern.is_match(&case.label()));
        cases.retain(|case| (self.filters.is_empty() || matches(&self.filters, case)) && !matches(&self.skip, case));
        ensure!(!cases.is_empty(), "no instance in {} matches", self.folder.display());
        Ok(cases)
    }
}

fn table_in(folder: &Path) -> Option<PathBuf> {
    TABLES.iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

fn walk(path: &Path, cases: &mut Vec<Case>) -> Result<()> {
    if let Some(table) = table_in(path) {
        cases.extend(listed(&table)?);
    } else if path.is_dir() {
        let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        entries.retain(|entry| entry.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
        entries.sort();
        entries.iter().try_for_each(|entry| walk(entry, cases))?;
    } else if !NOT_INSTANCES.iter().any(|ending| path.extension() == Some(ending.as_ref())) {
        cases.push(Case {
            path: path.into(),
            name: String::new(),
            flags: Vec::new(),
            known: Known::Nothing,
            is_published: false,
        });
    }
    Ok(())
}

fn listed(table: &Path) -> Result<Vec<Case>> {
    let case = |row: csv::Result<HashMap<String, String>>| -> Result<Case> {
        let row = row?;
        let field = |name: &str| row.get(name).map(|text| text.trim()).filter(|text| !text.is_empty());
        let known = match field("optimum").or(field("value")) {
            None => Known::Nothing,
            Some("infeasible") => Known::Infeasible,
            Some(value) => Known::Value {
                value: value.parse().with_context(|| format!("the value {value}"))?,
                tolerance: field("tolerance").map_or(Ok(0.0), str::parse)?,
                is_optimal: field("optimum").is_some() || field("status") == Some("optimal"),
            },
        };
        let path = table.with_file_name(field("file").context("a row has no file")?);
        let flags = field("flags").unwrap_or_default().split_whitespace().map(String::from).collect();
        let is_published = known != Known::Nothing && field("source") == Some("published");
        Ok(Case { path, name: String::new(), flags, known, is_published })
    };
    let rows = || csv::Reader::from_path(table)?.deserialize().map(case).collect::<Result<_>>();
    rows().with_context(|| table.display().to_string())
}

/// The width of a column of labels, headed "instance".
pub fn label_width(cases: &[Case]) -> usize {
    cases.iter().map(|case| case.label().len()).max().unwrap_or(0).max("instance".len())
}
