//! Gaussian elimination on a few equations.

use super::linear::{Column, Linear, coefficient};

/// Each equation is zero, and has a column that no later one has.
#[derive(Default)]
pub struct Echelon(Vec<(Column, Linear)>);

impl Echelon {
    /// An equal polynomial without the eliminated columns.
    pub fn reduce(&self, polynomial: &Linear) -> Linear {
        self.0.iter().fold(polynomial.clone(), |reduced, (column, equation)| {
            match coefficient(&reduced.sum, *column).zip(coefficient(&equation.sum, *column)) {
                Some((own, pivot)) => reduced.plus(&-&(own / pivot), equation),
                None => reduced,
            }
        })
    }

    /// Eliminates the column of the lowest rank. Columns without a rank stay.
    pub fn add(&mut self, equation: &Linear, rank: impl Fn(Column) -> Option<usize>) {
        let equation = self.reduce(equation);
        if let Some((_, column)) =
            equation.sum.iter().filter_map(|entry| Some((rank(entry.0)?, entry.0))).min()
        {
            self.0.push((column, equation));
        }
    }
}
