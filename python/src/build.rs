//! Instances from arrays, and from seeds.

use std::sync::{Mutex, PoisonError};

use numpy::ndarray::s;
use numpy::{Element, PyArray3, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::{Between, Builder, Family, Function, Generator, Location, Stop};
use tdtsp_formats::Rounding;

use crate::instance::Instance;
use crate::options::{BETWEEN, Options, WAITING, choose, named, pass_on};
use crate::{InputError, raised, rules};

/// The first `Some` that an expression gives, with `$to_f64` converting from each type of element that is read in place.
macro_rules! of_any_numbers {
    (|$to_f64:ident| $attempt:expr) => { of_any_numbers!(|$to_f64| $attempt, f64 f32 i64 i32 i16 u64 u32 u16 u8) };
    (|$to_f64:ident| $attempt:expr, $($kind:ty)*) => {
        None$(.or_else(|| {
            let $to_f64 = |value: $kind| value as f64;
            $attempt
        }))*
    };
}

/// Travel times or costs. Building an instance takes them, so that they are never held twice.
#[pyclass(frozen, module = "tdtsp._core")]
pub struct Legs(Mutex<Option<tdtsp::Legs>>);

#[pymethods]
impl Legs {
    /// From an array of from × to × time, laid out in any way, with each value multiplied by `scale`.
    #[staticmethod]
    fn array(
        array: &Bound<'_, PyAny>,
        scale: f64,
        times: Vec<f64>,
        between: &str,
        period: Option<f64>,
    ) -> PyResult<Self> {
        let between = choose("between", between, BETWEEN)?;
        let legs = of_any_numbers!(|to_f64| gather(array, &times, between, |value| to_f64(value) * scale));
        Ok(Self::new(legs.ok_or_else(|| InputError::new_err("the array does not hold plain numbers"))?, period))
    }

    #[staticmethod]
    fn profile(
        matrix: PyReadonlyArray2<'_, f64>,
        times: Vec<f64>,
        factors: Vec<f64>,
        between: &str,
        period: Option<f64>,
    ) -> PyResult<Self> {
        let matrix = matrix.as_array();
        let rows = matrix.rows().into_iter().map(|row| row.to_vec());
        Ok(Self::new(tdtsp::Legs::profile(rows, &times, &factors, choose("between", between, BETWEEN)?), period))
    }
}

impl Legs {
    fn new(legs: tdtsp::Legs, period: Option<f64>) -> Self {
        Self(Mutex::new(Some(period.into_iter().fold(legs, tdtsp::Legs::period))))
    }

    fn take(&self) -> PyResult<tdtsp::Legs> {
        let legs = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        legs.ok_or_else(|| InputError::new_err("these legs are part of an instance already"))
    }
}

/// `None` unless the array holds `T`s and has the right shape.
fn gather<T: Element + Copy>(
    array: &Bound<'_, PyAny>,
    times: &[f64],
    between: Between,
    convert: impl Fn(T) -> f64,
) -> Option<tdtsp::Legs> {
    let array = array.cast::<PyArray3<T>>().ok()?.try_readonly().ok()?;
    let view = array.as_array();
    let (stops, _, _) = view.dim();
    let value = |from, to, time| convert(view[[from, to, time]]);
    (view.dim() == (stops, stops, times.len())).then(|| tdtsp::Legs::sampled(stops, times, between, value))
}

/// The warning, if whole seconds change the legs noticeably. The array is of from × to × time, and gives seconds when
/// it is multiplied by any of `scales`.
#[pyfunction]
pub fn doubt_about_rounding(array: &Bound<'_, PyAny>, scales: Vec<f64>) -> Option<String> {
    of_any_numbers!(|to_f64| rounding(array, &scales, to_f64))?.warning("decimals=3")
}

/// `None` unless the array holds `T`s.
fn rounding<T: Element + Copy>(
    array: &Bound<'_, PyAny>,
    scales: &[f64],
    to_f64: impl Fn(T) -> f64,
) -> Option<Rounding> {
    let array = array.cast::<PyArray3<T>>().ok()?.try_readonly().ok()?;
    let view = array.as_array();
    Some(Rounding::of_stops(view.dim().0, |rounding, from| {
        for legs in [view.slice(s![from, ..from, ..]), view.slice(s![from, from + 1.., ..])] {
            for scale in scales {
                legs.for_each(|&value| rounding.add_seconds(from, to_f64(value) * scale));
            }
        }
    }))
}

#[pyfunction]
pub fn build(
    py: Python<'_>,
    travel_time: &Legs,
    cost: Option<&Legs>,
    options: &Bound<'_, PyDict>,
) -> PyResult<Instance> {
    let builder = Builder::new(travel_time.take()?);
    let builder = describe(cost.map(Legs::take).transpose()?.into_iter().fold(builder, Builder::cost), options)?;
    py.detach(|| builder.build()).map(Instance).map_err(raised)
}

/// An instance on the legs of another among some of its `stops`.
#[pyfunction]
pub fn copy(py: Python<'_>, of: &Instance, stops: Vec<usize>, options: &Bound<'_, PyDict>) -> PyResult<Instance> {
    let builder = describe(py.detach(|| of.0.legs_among(&stops)), options)?;
    py.detach(|| of.0.build_copy(builder, &stops)).map(Instance).map_err(raised)
}

fn describe(mut builder: Builder, options: &Bound<'_, PyDict>) -> PyResult<Builder> {
    let options = Options::new(options)?;
    pass_on!(options => builder: name: String, start: usize, decimals: u32, clock: bool, date: String);
    builder = options.objective()?.into_iter().fold(builder, Builder::objective);
    builder = options.choice("waiting", WAITING)?.into_iter().fold(builder, Builder::waiting);
    builder = options.distance_unit()?.into_iter().fold(builder, Builder::distance_unit);
    if let Some(distance) = options.take::<PyReadonlyArray2<'_, f64>>("distance")? {
        builder = builder.distance(distance.as_array().rows().into_iter().map(|row| row.to_vec()));
    }
    if options.take("starts_anywhere")?.unwrap_or(false) {
        builder = builder.start_anywhere();
    }
    builder = rules::end(&options)?.into_iter().fold(builder, Builder::end);
    if let Some((earliest, latest)) = options.take("start_time")? {
        builder = builder.start_time_range(earliest, latest);
    }
    if let Some(stops) = options.take::<Vec<Bound<'_, PyDict>>>("stops")? {
        builder = builder.stops(stops.iter().map(stop).collect::<PyResult<Vec<_>>>()?);
    }
    builder = rules::of_instance(builder, &options)?;
    options.finish().map(|()| builder)
}

fn stop(fields: &Bound<'_, PyDict>) -> PyResult<Stop> {
    let fields = Options::new(fields)?;
    let mut stop = fields.take::<String>("name")?.map_or_else(Stop::new, Stop::named);
    pass_on!(fields => stop: service: f64);
    if let Some((between, points)) = fields.take::<(String, Vec<(f64, f64)>)>("service_by_time")? {
        stop = stop.service(Function::new(choose("service_between", &between, BETWEEN)?, points));
    }
    let earth = fields.take("earth")?.map(|(lat, lon)| Location::Earth { lat, lon });
    let plane = fields.take("plane")?.map(|(x, y)| Location::Plane { x, y });
    stop = earth.or(plane).into_iter().fold(stop, Stop::location);
    let windows: Vec<(f64, f64)> = fields.take("windows")?.unwrap_or_default();
    let notes: Vec<(String, String)> = fields.take("notes")?.unwrap_or_default();
    stop = notes.into_iter().fold(stop, |stop, (heading, text)| stop.note(heading, text));
    stop = rules::of_stop(stop, &fields)?;
    fields.finish()?;
    Ok(windows.into_iter().fold(stop, |stop, (open, close)| stop.window(open, close)))
}

#[pyfunction]
pub fn generate(py: Python<'_>, family: &str, options: &Bound<'_, PyDict>) -> PyResult<Instance> {
    let (family, options) = (choose("family", family, &named(Family::ALL, Family::name))?, Options::new(options)?);
    let mut generator = Generator::new(family, options.take("size")?.unwrap_or_default());
    pass_on!(options => generator: seed: u64, side: u32, toll: bool, windows: bool);
    options.finish()?;
    py.detach(|| generator.generate()).map(Instance).map_err(raised)
}
