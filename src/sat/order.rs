//! The order among inputs. From their bits alone, a solver must learn transitivity over and over.

use super::word::Origin;
use super::{Circuit, FALSE, Lit, TRUE, Word};

/// An input that is compared with more inputs than this gets no further lemmas.
const MOST_NEIGHBOURS: usize = 32;

impl Circuit {
    pub(super) fn is_input(&self, word: Word) -> bool {
        self.words[word].origin == Origin::Input && self.value(word).is_none()
    }

    fn known_less(&self, a: Word, b: Word) -> Lit {
        self.simplify(self.words.comparisons[&(true, a, b)])
    }

    /// Compares two inputs both ways, and gives `a < b`.
    pub(super) fn order(&mut self, a: Word, b: Word) -> Lit {
        let neighbours = |word| self.words.neighbours.get(&word).map_or(&[][..], Vec::as_slice);
        let common = neighbours(a).iter().filter(|other| neighbours(b).contains(other));
        let common: Vec<Word> = common.copied().collect();
        let has_room = neighbours(a).len().max(neighbours(b).len()) < MOST_NEIGHBOURS;
        for (x, y) in [(a, b), (b, a)] {
            let follows = common.iter().find_map(|&c| {
                let [xc, cx, yc, cy] =
                    [(x, c), (c, x), (y, c), (c, y)].map(|(p, q)| self.known_less(p, q));
                let is_less = xc == TRUE && yc == FALSE || cx == FALSE && cy == TRUE;
                (is_less || xc == FALSE && cy == FALSE).then_some(Lit::from(is_less))
            });
            let less = follows.unwrap_or_else(|| {
                let (x, y) = (self.bits(x), self.bits(y));
                self.less_bits(&x, &y)
            });
            self.words.comparisons.insert((true, x, y), less);
        }
        self.lemmas.push([!self.known_less(a, b), !self.known_less(b, a), FALSE]);
        for c in common {
            for [x, y, z] in [[a, b, c], [a, c, b], [b, a, c], [b, c, a], [c, a, b], [c, b, a]] {
                // If `x < y`, then any `z` is above the one or below the other.
                let lemma = [!self.known_less(x, y), self.known_less(x, z), self.known_less(z, y)];
                self.lemmas.extend((!lemma.contains(&TRUE)).then_some(lemma));
            }
        }
        for (word, other) in [(a, b), (b, a)].into_iter().filter(|_| has_room) {
            self.words.neighbours.entry(word).or_default().push(other);
        }
        self.known_less(a, b)
    }
}
