//! Vector arithmetic, compiled once for each width of the processor's vectors.
//!
//! Sums are taken in one fixed order, without fused operations, so every processor agrees.

use multiversion::multiversion;

/// Every length is a multiple of this.
pub(super) const LANES: usize = 8;
/// How many outputs of a layer are summed at once, in registers.
pub(super) const TILE: usize = 32;

#[inline(always)]
pub(crate) fn dot(left: &[f32], right: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let half: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f32], scale: f32, vector: &[f32]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += scale * value);
}

pub(crate) fn rectify(vector: &mut [f32]) {
    vector.iter_mut().for_each(|value| *value = value.max(0.0));
}

/// `vector`, scaled so that its mean square is 1.
pub(crate) fn normalised<const N: usize>(vector: &[f32; N]) -> [f32; N] {
    let scale = 1.0 / (dot(vector, vector) / N as f32 + 1e-5).sqrt();
    vector.map(|value| value * scale)
}

/// Adds to `output` the rows of `weights`, each scaled by its element of `input`. Rows whose
/// element is 0 are not read, and after a rectifier that is most of them.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_product(output: &mut [f32], input: &[f32], weights: &[f32]) {
    let width = output.len();
    let mut rows = smallvec::SmallVec::<[(u32, f32); 512]>::from_elem((0, 0.0), input.len());
    let mut count = 0;
    for (row, &value) in input.iter().enumerate() {
        rows[count] = ((row * width) as u32, value);
        count += usize::from(value != 0.0);
    }
    for (tile, output) in output.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
        let mut sums = *output;
        for &(start, value) in &rows[..count] {
            add_scaled(&mut sums, value, &weights[start as usize + tile * TILE..][..TILE]);
        }
        *output = sums;
    }
}

/// The mean of `tokens`, each weighted by how well it answers `query`.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn attend<const N: usize>(query: &[f32], tokens: &[[f32; N]]) -> [f32; N] {
    let scale = 1.0 / (N as f32).sqrt();
    let mut scores = smallvec::SmallVec::<[f32; 64]>::new();
    for token in tokens {
        scores.push(dot(query, token) * scale);
    }
    let total = log_sum_exp(scores.iter().copied());
    let mut mean = [0.0; N];
    for (score, token) in scores.iter().zip(tokens) {
        add_scaled(&mut mean, (score - total).exp(), token);
    }
    mean
}

pub fn log_sum_exp(scores: impl Iterator<Item = f32> + Clone) -> f32 {
    let most = scores.clone().fold(f32::NEG_INFINITY, f32::max);
    // The others would not change the sum, and `exp` is slow.
    let near = scores.filter(|&score| score > most - 17.0);
    most + near.map(|score| (score - most).exp()).sum::<f32>().ln()
}
