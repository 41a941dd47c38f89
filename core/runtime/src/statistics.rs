//! Statistics of buffers and groups.

use plantroom_model::app::Statistic;

/// 0 where there are no values. May reorder `values`.
pub fn compute(statistic: Statistic, values: &mut [f64]) -> f64 {
    let count = values.len();
    if count == 0 {
        return 0.0;
    }
    if statistic.needs_order() {
        values.sort_unstable_by(f64::total_cmp);
    }
    // With an odd count, the middle value belongs to both halves.
    let first_quartile = || median(&values[..count.div_ceil(2)]);
    let third_quartile = || median(&values[count / 2..]);
    let all = || values.iter().copied();
    match statistic {
        Statistic::Sum => all().sum(),
        Statistic::Min => all().min_by(f64::total_cmp).unwrap_or_default(),
        Statistic::Max => all().max_by(f64::total_cmp).unwrap_or_default(),
        Statistic::Mean => mean(values),
        Statistic::Deviation if count == 1 => 0.0,
        Statistic::Deviation => {
            let mean = mean(values);
            (all().map(|x| (x - mean) * (x - mean)).sum::<f64>() / (count - 1) as f64).sqrt()
        }
        Statistic::Median => median(values),
        Statistic::FirstQuartile => first_quartile(),
        Statistic::ThirdQuartile => third_quartile(),
        Statistic::InterquartileMean => {
            let (low, high) = (first_quartile(), third_quartile());
            let inner = &values[..values.partition_point(|&x| x <= high)];
            mean(&inner[inner.partition_point(|&x| x < low)..])
        }
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn median(sorted: &[f64]) -> f64 {
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}
