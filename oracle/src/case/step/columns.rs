//! The macro that makes `Step` and its methods from the rows of the table.

macro_rules! optional {
    () => {
        None
    };
    ($value:expr) => {
        Some($value)
    };
}

macro_rules! steps {
    ($(
        $variant:ident $name:literal ($($field:ident: $codec:ty),*) => $kind:ident, [$($need:expr),*], $reset:expr
        $(, listed $listed:expr)? $(, on_es $es_name:literal)? $(, suffixed $extended:expr)?
        $(, asks $asked:expr)? $(, transfers $transfer:expr)? $(, allocates $allocation:expr)?;
    )*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Step {
            $($variant { $($field: <$codec as Arguments>::Value),* },)*
        }

        #[allow(unused_variables, reason = "a column uses few of its row's arguments")]
        impl Step {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(&self) -> &'static str {
                match self { $(Step::$variant { .. } => $name,)* }
            }

            pub fn kind(&self) -> StepKind {
                match self { $(Step::$variant { .. } => StepKind::$kind,)* }
            }

            /// What it needs of a driver.
            pub fn features(&self) -> Vec<Feature> {
                let mut needs = Vec::new();
                match self { $(Step::$variant { $($field),* } => { $($need.add_to(&mut needs);)* })* }
                self.transfer().iter().for_each(|&(format, kind, _)| Packing(format, kind).add_to(&mut needs));
                needs
            }

            /// The step that puts what this one sets back to GL's initial state.
            pub fn reset(&self) -> Option<Step> {
                use Step::*;
                match self { $($variant { $($field),* } => $reset.into(),)* }
            }

            /// Compiled into a display list, where others run at once (compatibility profile §21.4).
            pub(crate) fn goes_into_lists(&self) -> bool {
                let listed = match self { $(Step::$variant { $($field),* } => optional!($($listed)?),)* };
                listed.unwrap_or(self.kind() == StepKind::State)
            }

            /// The GL function that it calls.
            pub fn function(&self, api: Api) -> &'static str {
                let es_name = match self { $(Step::$variant { .. } => optional!($($es_name)?),)* };
                es_name.filter(|_| api.is_es()).unwrap_or(self.name())
            }

            /// The functions that ES may have through an extension, whose suffix they then take.
            pub const SUFFIXED: &[(&str, Feature)] = &[$($(($name, $extended),)?)*];

            /// The state name or capability that it asks for.
            pub fn queried_state(&self) -> Option<u32> {
                match self { $(Step::$variant { $($field),* } => optional!($(*$asked)?),)* }
            }

            /// The format, type and size of the client memory that it reads or writes.
            pub fn transfer(&self) -> Option<(u32, u32, Option<[i32; 2]>)> {
                match self { $(Step::$variant { $($field),* } => optional!($($transfer)?),)* }
            }

            /// The kind and size of image that it allocates.
            pub fn reallocation(&self) -> Option<(ImageKind, [i32; 2])> {
                match self { $(Step::$variant { $($field),* } => optional!($($allocation)?),)* }
            }

            /// The C arguments, as GL is to get them.
            pub fn c_arguments(&self) -> Vec<Argument<'_>> {
                match self { $(Step::$variant { $($field),* } => joined([$($field.passed()),*]),)* }
            }

            /// The C arguments, as a case writes them.
            pub fn arguments(&self) -> Vec<Json> {
                match self {
                    $(Step::$variant { $($field),* } => joined([$(<$codec as Arguments>::write($field)),*]),)*
                }
            }

            /// The names of the C arguments of the step with this name.
            pub fn parameters(name: &str) -> Vec<String> {
                match name {
                    $($name => joined([$(<$codec>::names(stringify!($field))),*]),)*
                    _ => Vec::new(),
                }
            }

            pub(super) fn read_call(call: &Member) -> Result<Step> {
                match call.key.as_str() {
                    $($name => {
                        let counts: &[usize] = &[$(<$codec>::COUNT),*];
                        let arrays: &[bool] = &[$(<$codec as Arguments>::TAKES_ARRAY),*];
                        let mut _rest = argument_nodes(call, counts.iter().sum(), arrays == [true])?;
                        Ok(Step::$variant { $($field: {
                            let nodes = _rest.split_off(..<$codec>::COUNT).unwrap_or_default();
                            <$codec as Arguments>::read(nodes).map_err(|problem| with_signature(problem, call))?
                        }),* })
                    })*
                    _ => unknown_step(call),
                }
            }

            pub(super) fn argument_schemas() -> Vec<(&'static str, Vec<Json>)> {
                vec![$(($name, joined([$(<$codec>::schemas()),*]))),*]
            }
        }
    };
}

pub(super) use {optional, steps};
