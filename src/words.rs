//! The words for choices, as flags, studies and plans spell them.

/// An enum whose every value has a word.
pub trait Worded: Copy + PartialEq + 'static {
    const ALL: &'static [Self];

    fn word(self) -> &'static str;

    fn from_word(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.word().eq_ignore_ascii_case(word))
    }

    /// The same, or else the words that there are.
    fn parse_word(word: &str) -> Result<Self, String> {
        let words = || Self::ALL.iter().map(|value| value.word()).collect::<Vec<_>>().join(", ");
        Self::from_word(word).ok_or_else(|| format!("it must be one of {}", words()))
    }
}

/// Implements [`Worded`] from a list of `Variant => "word"`.
macro_rules! worded {
    ($choice:ty { $($variant:ident => $word:literal),+ $(,)? }) => {
        impl $crate::words::Worded for $choice {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }
    };
}
pub(crate) use worded;

pub fn word(value: &impl Worded) -> String {
    value.word().to_owned()
}
