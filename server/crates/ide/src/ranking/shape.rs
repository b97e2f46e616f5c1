//! What a head's type says about how telling it is that the head fits.
//!
//! `head` fits every hole, so its fitting is no evidence. A function that returns the package's own
//! type fits few.

use inhabit_types::{Name, Scheme, Type};

use super::features::{Feature, Sink};

fn occurrences(scheme: &Scheme, variable: &Type) -> usize {
    let mut count = 0;
    scheme.types().for_each(|ty| ty.walk(&mut |part| count += usize::from(part == variable)));
    count
}

pub(super) fn features(
    sink: &mut impl Sink,
    scheme: &Scheme,
    arguments: usize,
    in_package: &impl Fn(Name) -> bool,
) {
    let (parameters, result) = scheme.body.arrows();
    let (given, missing) = parameters.split_at(arguments.min(parameters.len()));
    let of_package =
        |ty: &Type| ty.any(|part| matches!(part, Type::Con(name) if in_package(*name)));
    let is_variable = |ty: &Type| matches!(ty, Type::Var(_));

    sink.add(Feature::Constraints, scheme.context.len() as f32);
    let shown = || missing.iter().copied().chain([result]);
    let hidden = scheme.vars.iter().filter(|&&variable| {
        let mentions = |ty: &Type| ty.any(|part| *part == Type::Var(variable));
        !given.is_empty() && !shown().any(mentions) && given.iter().copied().any(mentions)
    });
    sink.add(Feature::HiddenVariables, hidden.count() as f32);
    let ignored = missing
        .iter()
        .filter(|&&parameter| is_variable(parameter) && occurrences(scheme, parameter) == 1);
    sink.add(Feature::DiscardedArguments, ignored.count() as f32);
    sink.flag(Feature::Endomorphism, missing.is_empty() && given.contains(&result));
    let result_feature = match result {
        _ if shown().any(of_package) => Feature::ResultIsPackageType,
        Type::Var(_) if missing.is_empty() => Feature::ResultIsVariable,
        _ if missing.is_empty() && is_variable(result.head()) => Feature::ResultIsAppliedVariable,
        _ if shown().any(|ty| ty.any(is_variable)) => Feature::ResultHasVariable,
        _ => Feature::ResultIsLibraryType,
    };
    sink.add(result_feature, 1.0);
    for &parameter in given {
        let feature = match parameter {
            Type::Var(_) if occurrences(scheme, parameter) == 1 => Feature::DiscardedArguments,
            Type::Var(_) => Feature::VariableArguments,
            _ if parameter.as_function().is_some() => Feature::FunctionArguments,
            _ if of_package(parameter) => Feature::PackageTypeArguments,
            _ if is_variable(parameter.head()) => Feature::AppliedVariableArguments,
            _ => Feature::LibraryTypeArguments,
        };
        sink.add(feature, 1.0);
    }
}
