//! The words by which users name the variants of an enum.

/// Gives an enum the spellings that the command line uses.
macro_rules! spellings {
    ($kind:ty, $what:literal, $choices:literal, $($variant:ident = $name:literal),+) => {
        impl std::str::FromStr for $kind {
            type Err = $crate::base::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                match text {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::base::Error::UnknownChoice {
                        what: $what,
                        found: text.to_owned(),
                        choices: $choices,
                    }),
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(match self { $(Self::$variant => $name,)+ })
            }
        }
    };
}
pub(crate) use spellings;
