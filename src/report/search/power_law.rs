//! The power law that fits a sweep best.

/// rounds = factor * n ^ exponent
#[derive(Clone, Copy)]
pub struct PowerLaw {
    pub factor: f64,
    pub exponent: f64,
}

impl PowerLaw {
    /// By least squares on the logarithms. It needs two sizes.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(n, rounds)| of(n.ln(), rounds.ln())).sum::<f64>() / points.len() as f64
        };
        let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
        let exponent = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
        (points.len() >= 2).then(|| Self { factor: (mean_y - exponent * mean_x).exp(), exponent })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_is_recovered_from_two_sizes_or_more() {
        let points = [4.0, 7.0, 16.0].map(|n: f64| (n, 5.0 * n.powf(2.5)));
        let law = PowerLaw::fit(&points).unwrap();
        assert!((law.factor - 5.0).abs() < 1e-9 && (law.exponent - 2.5).abs() < 1e-9);
        assert!(PowerLaw::fit(&points[..1]).is_none());
    }
}
