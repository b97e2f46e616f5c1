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
fn a_change_to_the_cabal_file_is_noticed() {
    let source = "module A where\n#ifdef ON\nx :: Int\n#else\nx :: Bool\n#endif\nx = _";
    let cabal = "name: a\nlibrary\n  default-extensions: CPP\n  build-depends: base\n";
    let fixture = Fixture::new(&[("a.cabal", cabal), ("A.hs", source)]);
    assert_eq!(fixture.hole_type("A.hs"), "Bool");
    fixture.save("a.cabal", &format!("{cabal}  cpp-options: -DON"));
    assert_eq!(fixture.hole_type("A.hs"), "Int");
}
