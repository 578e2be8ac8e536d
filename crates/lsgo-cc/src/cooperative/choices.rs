//! The ways in which cooperative algorithms differ, beyond their parts.

lsgo_core::choices! {
    /// Who owns the members that an optimizer works on.
    pub enum Populations("kind of populations") {
        /// Shared if the groups change or another setting needs it, and otherwise per group.
        Auto = "auto",
        /// Each group has an optimizer and a population of its own.
        PerGroup = "per-group",
        /// One population has all variables, and lends a group's columns to one optimizer.
        Shared = "shared",
    }
}

lsgo_core::choices! {
    /// When a group's best member enters the context.
    pub enum Adoption("adoption") {
        /// When it lowers the context's value.
        IfBetter = "if-better",
        /// In every phase, even if the context gets worse. A phase's gain then counts from its
        /// best member at the start.
        Always = "always",
    }
}

lsgo_core::choices! {
    /// What supplies the other variables when a member is evaluated.
    pub enum Partners("kind of partners") {
        /// The context.
        Context = "context",
        /// A random member of each other group for the first values, and then the context, as in
        /// CCGA-1.
        RandomFirst = "random-first",
        /// Random members for the first values, and then the better of both, as in CCGA-2.
        Both = "both",
    }
}
