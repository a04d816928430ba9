//! A type and a subtype, whose attributes have the same names as the variables around them.

use quintet_frontend::render::build::*;
use quintet_ir::*;

use super::sort::Sort;
use super::{Builder, Callee, Signature};

pub const TYPES: [&str; 2] = ["Base", "Derived"];

impl Builder<'_> {
    pub(super) fn types(&mut self) -> Block {
        let mut types = TYPES.map(|name| TypeDefinition {
            name: name.into(),
            primary_span: Span::default(),
            base: (name != TYPES[0]).then(|| TYPES[0].into()),
            singleton: false,
            documentation: None,
            attributes: Vec::new(),
            methods: Vec::new(),
        });
        let mut reads = Vec::new();
        for definition in &mut types {
            for (name, sort) in self.some_variables() {
                definition.attributes.push(Attribute {
                    name: name.into(),
                    span: Span::default(),
                    constant: false,
                    value: self.constant(sort),
                    documentation: None,
                });
                let read = Signature::new(name, Callee::Attribute, &[Sort::Object], sort);
                reads.extend(definition.base.is_none().then_some(read));
            }
        }
        // Objects become available only after this, so a constructor cannot call itself forever.
        let name = self.rules.objects.constructor;
        let constructor = Signature::new(name, Callee::Method, &[], Sort::Number);
        self.method(&mut types, constructor, true);
        self.sorts.extend([Sort::Object; 2]);
        self.globals.push(("o1", Sort::Object));
        self.callable.extend(reads);

        let operator = self.rng.pick(&[Arithmetic::Add, Arithmetic::Multiply]);
        let updates = self.rng.one_in(2);
        let overloads = (self.setup.semantics.language).overloads(operator.into(), updates);
        let callee = Callee::Operator(operator, updates);
        let overload = overloads.first().map(|&name| (name, callee));
        let methods = [("m0", Callee::Method), ("m1", Callee::Method)];
        for (name, callee) in methods.into_iter().chain(overload) {
            let (argument, result) = (self.rng.pick(&self.sorts), self.rng.pick(&self.sorts));
            let signature = Signature::new(name, callee, &[Sort::Object, argument], result);
            let overrides = self.rng.one_in(2);
            self.method(&mut types, signature.clone(), overrides);
            self.callable.push(signature);
        }
        Vec::from(types.map(|one| statement(StatementKind::Type(Box::new(one)))))
    }

    /// Adds a method to the base type, and perhaps a version that calls it to the subtype.
    fn method(&mut self, types: &mut [TypeDefinition; 2], signature: Signature, overrides: bool) {
        for definition in &mut types[..=usize::from(overrides)] {
            let sorts = signature.parameters.iter().skip(1);
            let parameters = Vec::from_iter(sorts.map(|&sort| (self.any_name(sort), sort)));
            let mut method = self.function(&signature, &parameters, 3);
            if definition.base.is_some() {
                let arguments = parameters.iter().map(|(name, _)| variable(name));
                let inherited = made(ExpressionKind::SuperCall(arguments.collect()));
                method.body.insert(0, print(inherited));
            }
            definition.methods.push(method);
        }
    }
}
