use std::collections::BTreeMap;
use std::time::SystemTime;

use inhabit_toolchain::built_in_modules;
use tempfile::TempDir;

use super::*;

struct Fixture {
    root: TempDir,
    workspace: Workspace,
    buffers: Buffers,
}

impl Fixture {
    fn new(files: &[(&str, &str)]) -> Self {
        let toolchain = Toolchain::new(GhcChoice::Off, Cache::none(), Indexing::Wait);
        let (root, workspace) =
            (tempfile::tempdir().unwrap(), Workspace::new(toolchain).with_threads(2));
        let fixture = Self { root, workspace, buffers: Buffers::default() };
        files.iter().for_each(|(name, text)| fixture.save(name, text));
        fixture
    }

    fn save(&self, name: &str, text: &str) {
        let path = self.root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn type_in(&mut self, name: &str, text: &str) {
        self.buffers.insert(self.root.path().join(name), text.into());
    }

    fn analyse(&self, name: &str) -> Arc<Analysis> {
        let path = self.root.path().join(name);
        let snapshot = self.workspace.snapshot(Arc::new(self.buffers.clone()));
        let text = fs::read_to_string(&path).unwrap();
        snapshot.analyse(&path, &text, &Interrupt::default(), &|_, _, _| {}).unwrap()
    }

    fn hole_type(&self, name: &str) -> String {
        self.analyse(name).checked.holes[0].goal.ty.to_string()
    }
}

const USER: &str = "module App.User where\nimport Lib\nx :: Int\nx = size _";
const LIB: &str = "module Lib (module Deep) where\nimport Deep";

fn deep(argument: &str, body: &str) -> String {
    format!("module Deep where\nsize :: {argument} -> Int\nsize _ = {body}")
}

#[test]
fn only_a_changed_interface_is_felt_above() {
    let files = [("App/User.hs", USER), ("Lib.hs", LIB), ("Deep.hs", &deep("Bool", "1"))];
    let mut fixture = Fixture::new(&files);
    let first = fixture.analyse("App/User.hs");
    assert_eq!(fixture.hole_type("App/User.hs"), "Bool");

    fixture.type_in("Deep.hs", &deep("Bool", "2"));
    assert!(Arc::ptr_eq(&first, &fixture.analyse("App/User.hs")));
    fixture.type_in("Deep.hs", &deep("Char", "2"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Char");
    fixture.buffers.clear();
    fixture.save("Deep.hs", &deep("Double", "2"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Double");
}

#[test]
fn a_portion_answers_from_what_is_known_and_the_next_reads_on() {
    let user = "module User where\nimport Lib\nx :: Int\nx = near _ + size _";
    let lib = "module Lib (near, module Deep) where\nimport Deep\nnear :: Char -> Int\nnear _ = 1";
    let deep = deep("Bool", "1").replace("where", "where\nimport Deeper\nimport Aside");
    let below = [("Deeper.hs", "module Deeper where"), ("Aside.hs", "module Aside where")];
    let mut fixture =
        Fixture::new(&[("User.hs", user), ("Lib.hs", lib), ("Deep.hs", &deep), below[0], below[1]]);
    fixture.workspace = fixture.workspace.with_portions_of(1);
    let types = |it: &Analysis| {
        it.checked.holes.iter().map(|it| it.goal.ty.to_string()).collect::<Vec<_>>()
    };

    let first = fixture.analyse("User.hs");
    assert!(first.is_behind && !first.is_fully_indexed());
    assert_eq!(types(&first)[0], "Char");
    assert_ne!(types(&first)[1], "Bool");
    assert_eq!(first.faults(None, &Interrupt::default()).unwrap().len(), 0);

    let last = (0..4).map(|_| fixture.analyse("User.hs")).find(|it| !it.is_behind).unwrap();
    assert_eq!(types(&last), ["Char", "Bool"]);
    assert!(fixture.workspace.memory().backlog.is_none());
}

#[test]
fn a_module_that_exists_only_in_the_editor_is_found() {
    let mut fixture = Fixture::new(&[("App/User.hs", USER), ("Lib.hs", LIB)]);
    assert_ne!(fixture.hole_type("App/User.hs"), "Bool");
    fixture.type_in("Deep.hs", &deep("Bool", "1"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Bool");
}

#[test]
fn import_cycles_end() {
    let fixture = Fixture::new(&[
        ("A.hs", "module A where\nimport B\nf :: Bool -> Int\nf _ = g _"),
        ("A.hs-boot", "module A where\nf :: Bool -> Int"),
        ("B.hs", "module B where\nimport {-# SOURCE #-} A\nimport C\ng :: Char -> Int\ng _ = f _"),
        ("C.hs", "module C where\nimport B\nimport C"),
    ]);
    assert_eq!(fixture.hole_type("A.hs"), "Char");
    assert_eq!(fixture.hole_type("B.hs"), "Bool");
}

#[test]
fn a_test_suite_sees_its_library_and_generated_modules() {
    let cabal = "name: my-app\nlibrary\n  hs-source-dirs: src\n  exposed-modules: Lib\n  \
                 other-modules: Deep\n  build-depends: base, containers\n  cpp-options: -DSET\n  \
                 default-extensions: CPP\ntest-suite t\n  hs-source-dirs: test\n  \
                 build-depends: base, my-app";
    let deep = "module Deep where\nimport Data.Set\n#ifdef SET\nsize :: Set Char -> Int\n#endif\n\
                size _ = 0";
    let main = "import Lib\nimport Paths_my_app\nx :: Bool\nx = size _ == 0 && version == _";
    let files = [("my-app.cabal", cabal), ("src/Lib.hs", LIB), ("src/Deep.hs", deep)];
    let fixture = Fixture::new(&[&files[..], &[("test/Main.hs", main)]].concat());
    let analysis = fixture.analyse("test/Main.hs");
    let holes = &analysis.checked.holes;
    assert_eq!(
        holes.iter().map(|h| h.goal.ty.to_string()).collect::<Vec<_>>(),
        ["Set Char", "Version"]
    );

    let offers = |module: &str| holes[0].importable.values().any(|it| it.from == module);
    assert!(offers("Data.Maybe"));
    assert!(!offers("Data.Set"), "the suite does not depend on containers");
    assert!(!offers("Deep"), "the library hides it");
}

#[test]
fn a_name_of_base_is_imported_from_base() {
    let fixture = Fixture::new(&[("A.hs", "module A where\nx :: Int\nx = _")]);
    let analysis = fixture.analyse("A.hs");
    let source = |text: &str| {
        let mut all = analysis.checked.holes[0].importable.iter();
        all.find(|it| it.0.text == text).unwrap().1.from
    };
    assert_eq!(source("fix"), "Data.Function");
    assert_eq!(source("liftIO"), "Control.Monad.IO.Class");
    assert_eq!(source("evalState"), "Control.Monad.State");
}

#[test]
fn a_change_to_the_cabal_file_is_noticed() {
    let source = "module A where\n#ifdef ON\nx :: Int\n#else\nx :: Bool\n#endif\nx = _";
    let cabal = "name: a\nlibrary\n  default-extensions: CPP\n  build-depends: base\n";
    let fixture = Fixture::new(&[("a.cabal", cabal), ("A.hs", source)]);
    assert_eq!(fixture.hole_type("A.hs"), "Bool");
    fixture.save("a.cabal", &format!("{cabal}  cpp-options: -DON"));
    assert_eq!(fixture.hole_type("A.hs"), "Int");
}

/// A package whose first module is so large that of `Deep` and `Lib` only the interfaces are read.
fn large_package(cache: &TempDir) -> Fixture {
    let cabal = "name: a\nlibrary\n  exposed-modules: App.Large Lib Deep\n  build-depends: base";
    let large = format!("module App.Large where\n{}", "-- Filler.\n".repeat(70_000));
    let files = [("a.cabal", cabal), ("App/Large.hs", &large), ("App/User.hs", USER)];
    let mut fixture = Fixture::new(&files);
    fixture.restart(cache);
    fixture
}

impl Fixture {
    fn restart(&mut self, cache: &TempDir) {
        let toolchain = Toolchain::new(GhcChoice::Off, Cache::at(cache.path()), Indexing::Wait);
        self.workspace = Workspace::new(toolchain).with_threads(2);
    }

    /// Leaves the file its size and its time, so that only reading it shows the change.
    fn change_in_secret(&self, name: &str, from: &str, to: &str) {
        let path = self.root.path().join(name);
        let time = path.metadata().unwrap().modified().unwrap();
        self.save(name, &fs::read_to_string(&path).unwrap().replace(from, to));
        fs::File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
    }
}

/// When each entry was written. A module that is read from its source gets a new one.
fn entries(cache: &TempDir) -> BTreeMap<PathBuf, SystemTime> {
    let list = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let sources = Cache::at(cache.path()).folder().unwrap().join("sources");
    let dated = |file: PathBuf| (file.clone(), file.metadata().unwrap().modified().unwrap());
    list(sources).flat_map(list).map(dated).collect()
}

#[test]
fn habits_come_from_the_cache_as_they_were_read() {
    let (cache, lib) = (tempfile::tempdir().unwrap(), deep("Bool", "length (show 'x') + 17"));
    let mut fixture = Fixture::new(&[("App/User.hs", &USER.replace("Lib", "Deep"))]);
    let mut habits = |text: &str| {
        fixture.save("Deep.hs", text);
        fixture.restart(&cache);
        (format!("{:?}", fixture.analyse("App/User.hs").package), entries(&cache))
    };
    let first = habits(&lib);
    assert!(first.0.contains("\"17\""), "{}", first.0);
    assert_eq!(habits(&lib), first);
    assert!(habits(&lib.replace("17", "18")).0.contains("\"18\""));
}

#[test]
fn after_a_restart_only_what_has_changed_is_read() {
    let cache = tempfile::tempdir().unwrap();
    let mut fixture = large_package(&cache);
    fixture.save("Lib.hs", "module Lib where\nimport qualified Deep\nsize x = Deep.size x");
    fixture.save("Deep.hs", &deep("Bool", "1"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Bool");

    let before = entries(&cache);
    fixture.save("Deep.hs", &deep("Bool", "1"));
    fixture.restart(&cache);
    assert_eq!(fixture.hole_type("App/User.hs"), "Bool");
    assert_eq!(entries(&cache), before, "it comes from the cache");

    fixture.change_in_secret("Deep.hs", "Bool", "Char");
    fixture.restart(&cache);
    assert_eq!(fixture.hole_type("App/User.hs"), "Char");

    fixture.save("Deep.hs", &deep("Double", "1"));
    fixture.restart(&cache);
    assert_eq!(fixture.hole_type("App/User.hs"), "Double", "`Lib` is inferred again");

    fixture.type_in("Deep.hs", &deep("Float", "1"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Float");
    fixture.buffers.clear();
    fixture.restart(&cache);
    assert_eq!(fixture.hole_type("App/User.hs"), "Double", "the buffer was not saved");
}

#[test]
fn other_settings_do_not_share_what_is_cached() {
    let cache = tempfile::tempdir().unwrap();
    let mut fixture = large_package(&cache);
    let types = "#ifdef ON\nsize :: Char -> Int\n#else\nsize :: Bool -> Int\n#endif";
    fixture.save("Lib.hs", &format!("{{-# LANGUAGE CPP #-}}\nmodule Lib where\n{types}"));
    assert_eq!(fixture.hole_type("App/User.hs"), "Bool");
    let cabal = fs::read_to_string(fixture.root.path().join("a.cabal")).unwrap();
    fixture.save("a.cabal", &format!("{cabal}\n  cpp-options: -DON"));
    fixture.restart(&cache);
    assert_eq!(fixture.hole_type("App/User.hs"), "Char");
}

#[test]
fn bodies_that_are_left_out_do_not_change_an_interface() {
    let text = include_str!("../../../../../testdata/haskell/Finished.hs").to_owned()
        + "\nwidth = 80\nwide :: Int\nwide = width\n(low, high) = (1, 2)\nlowest :: Double\nlowest = low\n\
           rate = 1\ninstance Sized Float where size x = round (x * rate)\n\
           wide <+> rest = [wide, rest]\nclass F a where type T a\ninstance F Int where type T Int = ()\n";
    let read = |only_interface| {
        let options = ParseOptions { only_interface, ..ParseOptions::default() };
        let (parsed, modules) = (parse(&text, &options, &Interrupt::default()), built_in_modules());
        assert_eq!(parsed.problems, []);
        inhabit_types::summarise(&parsed, modules, &Interrupt::default()).unwrap()
    };
    let (whole, outline) = (read(false), read(true));
    let sorted = |interface: &inhabit_types::Interface| {
        let mut interface = interface.clone();
        interface.values.sort_by_key(|value| value.name);
        interface
    };
    assert_eq!(sorted(&whole.interface), sorted(&outline.interface));
    assert!(2 * outline.written.len() < whole.written.len());
}
