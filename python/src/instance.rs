//! A checked problem.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use tdtsp::{End, Solution};

use crate::file::File;
use crate::outcome::Outcome;
use crate::raised;

#[pyclass(frozen, module = "tdtsp._core")]
pub struct Instance(pub tdtsp::Instance);

#[pymethods]
impl Instance {
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    fn stop_names(&self) -> Vec<Option<&str>> {
        (0..self.0.stop_count()).map(|stop| self.0.stop_name(stop)).collect()
    }

    fn objective(&self) -> &'static str {
        self.0.objective().name()
    }

    fn is_fleet(&self) -> bool {
        self.0.is_fleet()
    }

    fn start(&self) -> Option<usize> {
        (!self.0.starts_anywhere()).then(|| self.0.start())
    }

    fn end(&self) -> Option<usize> {
        if let End::At(end) = self.0.end() { Some(end) } else { None }
    }

    fn decimals(&self) -> u32 {
        self.0.decimals()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn with_warnings(&self, warnings: Vec<String>) -> Self {
        Self(self.0.clone().with_warnings(warnings))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raised)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        py.detach(|| self.0.write(&mut text))?;
        Ok(text)
    }

    fn outline(&self) -> Vec<u8> {
        self.0.outline()
    }

    fn matrix_at<'py>(&self, py: Python<'py>, key: &str, time: f64) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
        let matrix = py.detach(|| self.0.matrix_at(key, time)).map_err(raised)?;
        Ok(matrix.map(|matrix| PyArray1::from_vec(py, matrix)))
    }

    fn to_positions(&self, py: Python<'_>) -> PyResult<Self> {
        py.detach(|| self.0.to_positions()).map(Self).map_err(raised)
    }

    fn read_tour(&self, tour: File) -> PyResult<Vec<usize>> {
        self.0.read_tour(tour.into()).map_err(raised)
    }

    fn evaluate(&self, py: Python<'_>, order: Vec<usize>) -> Outcome {
        py.detach(|| self.0.evaluate(&order)).into()
    }

    fn pack(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.pack())
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| tdtsp::Instance::unpack(bytes)).map(Self).map_err(raised)
    }

    fn unpack_solution(&self, text: &str) -> PyResult<Outcome> {
        Solution::unpack(&self.0, text).map(Outcome::from).map_err(raised)
    }
}
