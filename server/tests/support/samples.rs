//! Inputs.

use std::fs;
use std::path::Path;

pub fn testdata(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata").join(name))
        .unwrap()
}

/// A module of about `lines` lines of varied declarations, with `holes` holes spread over it.
pub fn large_module(lines: usize, holes: usize) -> String {
    let mut text = "module Large where\n\nimport qualified Data.Map as Map\nimport Data.Maybe\n\
                    import System.FilePath\n"
        .to_owned();
    let sections = lines / 20;
    for n in 0..sections {
        let has_hole = (n + 1) * holes / sections > n * holes / sections;
        let body = if has_hole { "_" } else { "Map.lookup key table" };
        text += &format!(
            "
data Item{n} = Item{n} {{ name{n} :: String, size{n} :: Int }} | Empty{n}
  deriving (Eq, Show)

-- | The sizes of the items below a folder.
total{n} :: FilePath -> [Item{n}] -> Int
total{n} folder items = sum [weigh item | item <- items, item /= Empty{n}]
  where
    weigh item
      | takeDirectory (name{n} item) == folder = size{n} item
      | otherwise = 0

report{n} items = do
  let names = mapMaybe (listToMaybe . name{n}) items
  putStrLn (names ++ show (total{n} \".\" items))

find{n} :: String -> Map.Map String Item{n} -> Maybe Item{n}
find{n} key table =
  {body}

"
        );
    }
    text
}

/// Named modules of about `lines` lines, each long in one way, with a hole that has a fill.
pub fn shaped_modules(lines: usize) -> Vec<(String, String)> {
    let mark = |line: &str| line.chars().next().filter(|first| "*+".contains(*first));
    let module = |shape: &str| {
        let (name, template) = shape.split_once('\n').unwrap();
        let mut text = String::new();
        for run in template.lines().collect::<Vec<_>>().chunk_by(|a, b| mark(a) == mark(b)) {
            let Some(mark) = mark(run[0]) else {
                text += &(run.join("\n") + "\n");
                continue;
            };
            let unit: String = run.iter().flat_map(|line| [&line[1..], "\n"]).collect();
            for n in 1..=lines / run.len() / if mark == '*' { 1 } else { 10 } {
                text += &unit.replace("<n>", &n.to_string()).replace("<n-1>", &(n - 1).to_string());
            }
        }
        (name.to_owned(), text)
    };
    testdata("shapes.txt").split("\n== ").skip(1).map(module).collect()
}

/// Numbers from a seed, the same on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}
