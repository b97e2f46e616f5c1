//! Fills that the checker accepts and refuses where GHC's rules are subtle. GHC has to agree.

mod support;

use inhabit_render::render;
use inhabit_syntax::apply_edits;
use inhabit_types::Expr;
use support::{analyse, complaints, read};

#[track_caller]
fn agreed(extensions: &str, code: &str, yes: &[&str], no: &[&str]) {
    let text = format!("{{-# LANGUAGE Haskell2010, {extensions} #-}}\nmodule Case where\n{code}\n");
    let analysis = analyse(&text);
    let hole = &analysis.checked.holes[0];
    for source in yes {
        let fill = read::fill(hole, source);
        assert!(hole.goal.accepts(&fill), "`{source}` is refused as {}", hole.goal.ty);
        let result = apply_edits(&text, &render(&analysis.parsed, hole, &fill).unwrap().edits);
        assert_eq!(complaints("Case.hs", &result, &[]), "", "in\n{result}");
    }
    for source in no {
        let fill = read::try_fill(hole, source);
        assert!(!fill.is_some_and(|fill| hole.goal.accepts(&fill)), "`{source}` is accepted");
        let mut result = text.clone();
        result.replace_range(hole.span.range(), &format!("({source})"));
        assert_ne!(complaints("Case.hs", &result, &[]), "", "GHC accepts `{source}`");
    }
}

const PLAIN: &str = "FlexibleContexts";

#[test]
fn a_helper_is_as_general_as_its_uses() {
    let pairs = "f :: String -> Int -> Bool -> ((String, Int), (String, Bool))\n\
                 f key n b = (with n, with b) where with v = _";
    agreed(PLAIN, pairs, &["(key, v)", "(show v, max v minBound)"], &["(key, n)", "(key, v + 1)"]);
    let lists = "f :: [Int] -> String -> ([Int], String)\nf ns s = (g ns, g s) where g xs = _";
    agreed(PLAIN, lists, &["reverse xs", "[maximum xs]"], &["ns", "[sum xs]"]);
    let containers = "f :: [Int] -> Maybe Int -> Int\nf ns m = g ns + g m where g xs = _";
    agreed(PLAIN, containers, &["sum xs"], &["head xs"]);
    let top_level = "twice x = _\nf :: ([Int], String)\nf = (twice 1, twice 'a')";
    agreed(PLAIN, top_level, &["[x, succ x]"], &["[x + 1]", "twice [x]"]);
    let literal = "f :: String\nf = g 1 ++ g 'a' where g x = _";
    agreed(PLAIN, literal, &["show x"], &["[x]"]);
    let given = "f :: Show a => a -> String\nf a = g a ++ g True where g x = _";
    agreed(PLAIN, given, &["show x"], &["show (x == x)"]);
}

#[test]
fn a_value_without_arguments_is_not_general_in_what_has_a_constraint() {
    let code = "f :: [Int] -> String -> Int\nf ns s = size ns + size s where size = _";
    agreed(PLAIN, code, &["length", "const 0"], &["length . show"]);
    agreed("NoMonomorphismRestriction", code, &["length . show"], &["sum"]);
    let text = "f :: Int -> Char -> String\nf n c = g n ++ g c where g = _";
    agreed(PLAIN, text, &["const \"\""], &["show", "mempty", "pure \"\""]);
}

#[test]
fn an_outer_local_ends_generalisation_under_mono_local_binds() {
    let code = "f :: Int -> Bool -> String -> String\nf n b pre = part n ++ part b\n  \
                where { part x = _; dash = \"-\"; wide :: String; wide = pre; long = pre ++ pre }";
    agreed("GADTs", code, &["dash ++ show x", "wide"], &["pre ++ show x", "long ++ show x"]);
    agreed(PLAIN, code, &["pre ++ show x"], &[]);
    let once = "f :: Int -> String -> String\nf n pre = part n where part x = _";
    agreed("GADTs", once, &["pre ++ show (x + 1)"], &[]);
}

#[test]
fn a_match_refines_only_types_that_are_known_beforehand() {
    let val = "data V a where { I :: Int -> V Int; B :: Bool -> V Bool }\nf :: V a -> a\n";
    let split = ["case v of { I n -> n; B b -> b }"];
    agreed("GADTs", &format!("{val}f w = g w where g v = _"), &[], &split);
    agreed("GADTs", &format!("{val}f w = g w where {{ g :: V b -> b; g v = _ }}"), &split, &[]);
    agreed("GADTs", &format!("{val}f v = r where r = _"), &split, &[]);

    let analysis = analyse(&format!("{{-# LANGUAGE GADTs #-}}\n{val}f w = g w where g v = _"));
    assert!(analysis.checked.holes[0].goal.split(&Expr::Local("v".into())).is_none());
}

#[test]
fn each_data_instance_has_its_own_constructors() {
    let family = "data family S a b\ndata instance S Int b = None | Some { value :: b }\n\
                  newtype instance S Bool b = Flag Bool\n\
                  data instance S [a] b where { N :: a -> S [a] Int; C :: S [a] Char }\n";
    let code = |ty: &str| format!("{family}f :: {ty} -> b -> b\nf s d = _");
    let split = "case s of { None -> d; Some b -> b }";
    let extensions = "GADTs, TypeFamilies";
    agreed(extensions, &code("S Int b"), &[split], &["case s of Flag _ -> d"]);
    agreed(extensions, &code("S a b"), &[], &[split]);
    agreed(extensions, &code("S [x] b"), &["case s of { N _ -> 1; C -> 'c' }"], &[split]);

    for (ty, count) in [("S Int b", Some(2)), ("S Bool b", Some(1)), ("S a b", None)] {
        let analysis = analyse(&format!("{{-# LANGUAGE {extensions} #-}}\n{}", code(ty)));
        let branches = analysis.checked.holes[0].goal.split(&Expr::Local("s".into()));
        assert_eq!(branches.map(|all| all.len()), count, "{ty}");
    }
}

#[test]
fn a_coercion_needs_constructors_and_roles_that_allow_it() {
    let types = "import Data.Coerce\nimport Data.Map (Map)\nimport Data.Monoid (Sum)\n\
                 import Data.Functor.Identity\n\
                 newtype Age = Age Int\nnewtype Size = Size Int\ndata Box a = Box [a]\n\
                 type role Key nominal\ndata Key a = Key a\ndata Wrap f a = Wrap (f a)\n\
                 type family F a\ndata Fam a = Fam (F a)\ndata Index a = Index (Map a Int)\n";
    for (ty, holds) in [
        ("[Age] -> [Size]", true),
        ("(Age -> Identity Int) -> Int -> Size", true),
        ("Map Char (Box Age) -> Map Char (Box Int)", true),
        ("Coercible b a => [a] -> [b]", true),
        ("Map Age Char -> Map Int Char", false),
        ("Index Age -> Index Int", false),
        ("Key Age -> Key Int", false),
        ("Fam Age -> Fam Int", false),
        ("Wrap f Age -> Wrap f Int", false),
        ("f Age -> f Int", false),
        ("Sum Int -> Int", false),
        ("Age -> Word", false),
    ] {
        let (yes, no): (&[_], &[_]) =
            if holds { (&["coerce x"], &[]) } else { (&[], &["coerce x"]) };
        agreed("RoleAnnotations, TypeFamilies", &format!("{types}f :: {ty}\nf x = _"), yes, no);
    }
}

#[test]
fn a_derived_rep_has_the_shape_that_ghc_gives_it() {
    let code = "import GHC.Generics\n\
                data T a = A | B a Int | C { x :: Char, y :: [a], z :: () } deriving Generic\n\
                class Sized f\ninstance Sized U1\ninstance Sized f => Sized (M1 i c f)\n\
                instance (Sized f, Sized g) => Sized (f :*: g)\n\
                instance (Sized f, Sized g) => Sized (f :+: g)\ninstance Ord c => Sized (K1 i c)\n\
                size :: (Generic a, Sized (Rep a)) => a -> Int\nsize = undefined\n\
                f :: T Bool -> T (IO ()) -> Int\nf t u = _";
    let second = "case from t of { M1 (R1 (L1 (M1 (_ :*: M1 (K1 n))))) -> n; _ -> 0 }";
    let third = "case from t of { M1 (R1 (R1 (M1 (_ :*: M1 (K1 n))))) -> n; _ -> 0 }";
    agreed(
        "DeriveGeneric, FlexibleContexts, PolyKinds, TypeOperators",
        code,
        &["size t", second],
        &["size u", third],
    );
}

#[test]
fn a_label_has_the_types_of_its_instances() {
    let code = "import GHC.OverloadedLabels\ndata P = P { age :: Int, name :: String }\n\
                newtype Get a = Get (P -> a)\n\
                instance a ~ Int => IsLabel \"age\" (Get a) where fromLabel = Get age\n\
                instance a ~ String => IsLabel \"name\" (Get a) where fromLabel = Get name\n\
                set :: Get a -> a -> P -> P\nset = undefined\nf :: Int -> String -> P -> P\n";
    let extensions = "DataKinds, FlexibleInstances, MultiParamTypeClasses, OverloadedLabels, GADTs";
    agreed(extensions, &format!("{code}f n s = set #name _"), &["s"], &["n"]);
    agreed(extensions, &format!("{code}f n s = set _ n"), &["#age"], &["#name", "#other"]);
}

#[test]
fn names_that_are_hard_to_spell_can_be_used() {
    let shared = "import qualified Data.Map as M\nimport qualified Data.Map.Strict as M\n\
                  f :: Int -> M.Map Int Int\nf n = _";
    let analysis = analyse(shared);
    let hole = &analysis.checked.holes[0];
    let strict = hole
        .goal
        .globals
        .iter()
        .map(|global| global.value.name)
        .find(|name| name.text == "singleton" && name.module.starts_with("Data.Map.Strict"));
    let fill = Expr::Global(strict.unwrap()).apply(vec![Expr::Local("n".into()); 2]);
    let result = apply_edits(shared, &render(&analysis.parsed, hole, &fill).unwrap().edits);
    assert_eq!(complaints("Case.hs", &result, &["-main-is", "None"]), "", "in\n{result}");

    let boxing = "import GHC.Exts\nf :: Int# -> Int\nf n = _";
    agreed("MagicHash", boxing, &["I# n"], &["I# (id n)", "W# n"]);
}

#[test]
fn instances_are_chosen_as_kinds_and_pragmas_say() {
    let extensions = "DataKinds, FlexibleContexts, FlexibleInstances, PolyKinds, TypeFamilies, \
                      MultiParamTypeClasses, UndecidableInstances";
    let route = "import Data.Proxy\nimport GHC.TypeLits\ndata Sub (a :: k)\nclass Route r\n\
                 instance {-# OVERLAPPABLE #-} TypeError ('Text \"no\") => Route (Sub (a :: k))\n\
                 instance KnownSymbol a => Route (Sub (a :: Symbol))\n\
                 serve :: Route r => Proxy r -> ()\nserve _ = ()\n\
                 f :: Proxy (Sub \"a\") -> Proxy (Sub Int) -> ()\nf p q = _";
    agreed(extensions, route, &["serve p"], &["serve q"]);
    let field = "class Field a b where field :: a -> b\n\
                 instance {-# INCOHERENT #-} b ~ Int => Field a b where field _ = 0\n\
                 instance {-# INCOHERENT #-} Field a a where field = id\nf :: Char -> String\nf c = _";
    agreed(extensions, field, &["show (field c)"], &["[field True]"]);
}

#[test]
fn a_family_can_walk_a_long_list_and_compare_strings() {
    let names: Vec<_> =
        (0..30).map(|n| format!("'(\"f{n}\", {})", ["Int", "Char"][n % 2])).collect();
    let code = format!(
        "import GHC.TypeLits\ntype Fields = '[ {}]\n\
         type family Find n fs where Find n ('(m, t) ': fs) = Pick (CmpSymbol n m) t n fs\n\
         type family Pick o t n fs where {{ Pick 'EQ t _ _ = t; Pick _ _ n fs = Find n fs }}\n\
         f :: Int -> Char -> Find (AppendSymbol \"f\" \"21\") Fields\nf n c = _",
        names.join(", ")
    );
    agreed(
        "DataKinds, PolyKinds, TypeFamilies, TypeOperators, UndecidableInstances",
        &code,
        &["c"],
        &["n"],
    );
}

#[test]
fn a_pattern_synonym_without_a_type_to_carry_it_is_imported_qualified() {
    let text = "module Case where\nimport Type.Reflection (TypeRep)\n\
                f :: TypeRep Maybe -> TypeRep Int -> TypeRep (Maybe Int)\nf g x = _\n";
    let analysis = analyse(text);
    let hole = &analysis.checked.holes[0];
    let fill = read::fill(hole, "App g x");
    let result = apply_edits(text, &render(&analysis.parsed, hole, &fill).unwrap().edits);
    assert!(result.contains("import qualified Type.Reflection"), "{result}");
    assert_eq!(complaints("Case.hs", &result, &[]), "", "in\n{result}");
}
