//! Finds where a strip would displace the least weight.

use super::board::Meter;
use super::layout::{Layout, request_of};
use super::space::Strip;

/// The weight of what cannot be displaced. Thousands of them still add up within 64 bits.
pub const IMMOVABLE: u64 = 1 << 48;

#[derive(Default)]
pub struct Scanner {
    /// How the displaced weight changes at each start, and a bit for each start where it does.
    changes: Vec<u64>,
    marks: Vec<u64>,
    /// The scan in which each item was last met.
    met: Vec<u64>,
    scans: u64,
}

impl Scanner {
    /// The least weight and a start that has it, chosen at random among equals.
    pub fn lightest(
        &mut self,
        layout: &Layout,
        strip: &Strip,
        weights: &[u64],
        rng: &mut fastrand::Rng,
        meter: &mut Meter,
    ) -> Option<(u64, u32)> {
        let last = layout.top.checked_sub(strip.span)?;
        let words = last as usize / 64 + 1;
        if self.marks.len() < words {
            (self.marks, self.changes) = (vec![0; words], vec![0; 64 * words]);
        }
        self.met.resize(layout.windows.len(), 0);
        self.scans += 1;

        let mut steps = 20 + words;
        for &cell in &strip.footprint.reads {
            let occupants = &layout.occupants[cell as usize];
            steps += 3 * occupants.len();
            for &item in occupants {
                if std::mem::replace(&mut self.met[item as usize], self.scans) != self.scans {
                    let window = layout.windows[item as usize];
                    self.charge(
                        (window.highest_start + 1).saturating_sub(strip.span),
                        window.lowest_end,
                        last,
                        weights[request_of(item)],
                    );
                }
            }
        }
        for range in &strip.footprint.reserved {
            self.charge((range.start + 1).saturating_sub(strip.span), range.end, last, IMMOVABLE);
        }
        if let Some(pin) = strip.pin {
            self.charge(0, pin, last, IMMOVABLE);
            self.charge(pin + 1, u32::MAX, last, IMMOVABLE);
        }
        meter.spend(steps);

        let (mut weight, mut from) = (0u64, 0);
        let (mut least, mut ties, mut best) = (IMMOVABLE, 0, (0, 0));
        let mut consider = |weight: u64, from: u32, to: u32| {
            if weight <= least {
                (least, ties) = (weight, if weight < least { 1 } else { ties + 1 });
                if ties == 1 || rng.u32(..ties) == 0 {
                    best = (from, to);
                }
            }
        };
        for word in 0..words {
            let mut bits = std::mem::take(&mut self.marks[word]);
            while bits != 0 {
                let start = 64 * word as u32 + bits.trailing_zeros();
                bits &= bits - 1;
                if start > from {
                    consider(weight, from, start - 1);
                }
                (weight, from) =
                    (weight.wrapping_add(std::mem::take(&mut self.changes[start as usize])), start);
            }
        }
        consider(weight, from, last);
        // At either end of its stretch the strip touches a neighbour, and so leaves one gap, not two.
        (least < IMMOVABLE).then(|| (least, if rng.bool() { best.0 } else { best.1 }))
    }

    /// Adds `weight` to the starts from `from` up to, not including, `to`.
    #[inline]
    fn charge(&mut self, from: u32, to: u32, last: u32, weight: u64) {
        if from < to && from <= last {
            self.change(from, weight);
            if to <= last {
                self.change(to, weight.wrapping_neg());
            }
        }
    }

    #[inline]
    fn change(&mut self, start: u32, by: u64) {
        self.changes[start as usize] = self.changes[start as usize].wrapping_add(by);
        self.marks[start as usize / 64] |= 1 << (start % 64);
    }
}
