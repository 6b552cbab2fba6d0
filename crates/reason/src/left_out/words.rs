//! What is known of a stop that is left out, as a sentence.

use tdtsp_formats::Notes;
use tdtsp_model::{Cost, Instance};
use tdtsp_report::{Words, show, without_penalties};

use super::{Alternative, LeftOut};

impl LeftOut {
    /// A sentence in the instance's names and units, which does not name the stop itself.
    pub fn describe(&self, instance: &Instance, notes: &Notes) -> String {
        let tour = Words::of_whole(instance, notes).tour;
        let alone = match (self.fits_alone, &self.obstacle) {
            (Some(true), _) => "it fits alone; ".into(),
            (Some(false), Some(obstacle)) => format!("it does not fit even alone, as {obstacle}; "),
            (Some(false), None) if instance.is_fleet() => "it fits no vehicle even alone; ".into(),
            _ => String::new(),
        };
        match (&self.alternative, self.is_proved) {
            (Some(other), true) => format!("{alone}the best {tour} with it {}", other.describe(instance, notes)),
            (Some(other), false) => format!("{alone}the best {tour} found with it {}", other.describe(instance, notes)),
            (None, true) => format!("{alone}no {tour} with it keeps every rule"),
            (None, false) if self.fits_alone == Some(false) => {
                format!("{alone}no {tour} with it was found, though other stops on the way might make one possible")
            }
            (None, false) => format!("{alone}no {tour} with it was found, and none is ruled out"),
        }
    }
}

impl Alternative {
    fn describe(&self, instance: &Instance, notes: &Notes) -> String {
        let mut text = match &self.displaces[..] {
            [] => "displaces nothing".to_string(),
            stops => format!("displaces {}", show::few_stops(instance, stops)),
        };
        if !self.admits.is_empty() {
            text += &format!(", takes in {}", show::few_stops(instance, &self.admits));
        }
        let (what, extra) = match notes.derived_penalties {
            true => (without_penalties(instance), self.extra - self.extra_penalties),
            false => ("value", self.extra),
        };
        if notes.derived_penalties && self.extra_penalties != Cost::ZERO {
            text += ", and so ranks lower";
            return text;
        }
        let amount = show::amount(instance, instance.value_in_units(extra));
        text + &if extra == Cost::ZERO {
            format!(", and has the same {what}")
        } else {
            format!(", and adds {amount} to the {what}")
        }
    }
}
