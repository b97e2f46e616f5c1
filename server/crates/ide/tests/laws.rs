//! Each law of the normal form: its sides get one form, and GHC runs them to the same results.

mod support;

use inhabit_fill::normal_form;
use inhabit_syntax::with_deep_stack;
use inhabit_types::{CheckOptions, Cutter, Expr, Position};

const HEAD: &str = "{-# LANGUAGE ScopedTypeVariables #-}\nmodule Main where\n\
    import Control.Applicative\nimport Control.Exception\nimport Control.Monad\nimport Data.Bool\n\
    import Data.Either\nimport Data.Foldable\nimport Data.Function\nimport Data.Functor\n\
    import Data.List\nimport Data.Maybe\nimport Data.Ord\nimport Data.Traversable\nimport Data.Tuple\n\
    g :: Int -> Int\ng = (* 3)\nh :: Int -> Int\nh = subtract 2\n\
    k :: Int -> [Int]\nk n = [n, n + 1]\nj :: Int -> Maybe Int\nj n = if even n then Just n else Nothing\n\
    same :: Eq a => a -> a -> Bool\nsame = (==)\n";
const TYPES: &str =
    "[Int] -> [Int] -> Int -> Int -> Bool -> Bool -> Maybe Int -> [Either Int Int] -> Bool";
const VARIABLES: &str = "xs ys n o b c m es";

/// The left side may crash where the right does not, but it has to give a result somewhere.
const MAIN: &str = "check name law = do\n  \
    results <- sequence [try (evaluate (law xs ys n o b c m es)) | xs <- [[], [3, 1, 1, 2]], \
      ys <- [[], [2, 5]], n <- [0, 1, 4], o <- [-1, 2], b <- [False, True], c <- [False, True], \
      m <- [Nothing, Just 2], es <- [[Left 1, Right 2, Left 3]]]\n  \
    let outcomes = rights (results :: [Either SomeException Bool])\n  \
    unless (or outcomes && and outcomes) (putStrLn name)\n";

const LAWS: &str = r"
    id n = n
    const n o = n
    flip (-) n o = o - n
    on (-) abs n o = abs n - abs o
    map (g . h) xs = map g (map h xs)
    map (id . g) xs = map (g . id) xs
    fmap id xs = xs
    map (fmap id) [m] = map id [m]
    reverse (reverse xs) = xs
    not (not b) = b
    swap (swap (n, b)) = (n, b)
    negate (negate n) = n
    zipWith (flip (flip (-))) xs ys = zipWith (-) xs ys
    sort (sort xs) = sort xs
    nub (nub xs) = nub xs
    abs (abs o) = abs o
    void (void m) = void m
    length (reverse xs) = length xs
    null (sort xs) = null xs
    sum (reverse xs) = sum xs
    and (sort [b, c]) = and [b, c]
    or (reverse [b, c]) = or [b, c]
    maximum (sort xs) = maximum xs
    minimum (reverse xs) = minimum xs
    length (map g xs) = length xs
    void (g <$> m) = void m
    bool n o False = n
    bool n o True = o
    bool n n b = n
    (if b then n else o) = bool o n b
    length [n] = 1
    null [n] = False
    isJust (Just n) = True
    isNothing (Just n) = False
    isLeft (Right n) = False
    isRight (Right n) = True
    xs \\ xs = []
    intersect xs xs = xs
    union xs xs = xs
    max [] xs = xs
    max n minBound = n
    head (zip xs ys) = (head xs, head ys)
    last (zip xs xs) = (last xs, last xs)
    fst (splitAt n xs) = take n xs
    snd (splitAt n xs) = drop n xs
    fst (span odd xs) = takeWhile odd xs
    snd (span odd xs) = dropWhile odd xs
    fst (partition odd xs) = filter odd xs
    foldl1 const xs = head xs
    foldr1 const xs = head xs
    when True (void m) = void m
    unless False (void m) = void m
    when False (void m) = pure ()
    unless True (void m) = pure ()
    not True = False
    not False = True
    take 0 xs = []
    replicate 0 n = []
    replicateM 0 m = pure []
    replicateM 1 m = fmap pure m
    div n 1 = n
    quot o 1 = o
    n ^ 1 = n
    fromIntegral n / 1 = fromIntegral n
    0 - n = negate n
    head (replicate n o) = o
    last (replicate n o) = o
    head (repeat n) = n
    zipWith (flip id) xs [g] = zipWith (&) xs [g]
    map (flip id n) [g] = map (n &) [g]
    repeat o !! n = o
    find (const True) (repeat n) = find (const True) [n]
    zipWith (curry (uncurry (-))) xs ys = zipWith (-) xs ys
    map (uncurry (curry fst)) [(n, o)] = map fst [(n, o)]
    zipWith (curry (const n)) xs ys = zipWith (const (const n)) xs ys
    n == n = True
    n <= n = True
    n >= n = True
    n /= n = False
    n < n = False
    n > n = False
    isPrefixOf xs xs = True
    isSuffixOf xs xs = True
    isInfixOf xs xs = True
    stripPrefix xs xs = Just []
    zipWith (flip max) xs ys = zipWith max xs ys
    sortOn id xs = sort xs
    sortOn Just xs = sort xs
    sortBy compare xs = sort xs
    sortBy (comparing negate) xs = sortOn negate xs
    nubBy (==) xs = nub xs
    groupBy (==) xs = group xs
    deleteBy (==) n xs = delete n xs
    unionBy (==) xs ys = union xs ys
    intersectBy (==) xs ys = intersect xs ys
    concat (group xs) = xs
    filter odd (filter odd xs) = filter odd xs
    takeWhile odd (takeWhile odd xs) = takeWhile odd xs
    dropWhile odd (dropWhile odd xs) = dropWhile odd xs
    map not (map not (map odd xs)) = map odd xs
    drop 0 xs = xs
    replicate 1 n = [n]
    tails xs !! n = drop n xs
    xs !! 0 = head xs
    catMaybes (map Just xs) = xs
    rights (map Right xs) = xs
    map (either Left Right) es = es
    either Left Right (head es) = head es
    fst (partitionEithers es) = lefts es
    snd (partitionEithers es) = rights es
    isNothing (listToMaybe xs) = null xs
    (n & g) = g n
    head (reverse xs) = last xs
    last (reverse xs) = head xs
    head (map g xs) = g (head xs)
    fromJust (fmap g m) = g (fromJust m)
    last [n] = n
    join (Just m) = m
    fromJust (listToMaybe xs) = head xs
    fst (swap (n, o)) = snd (n, o)
    snd (swap (n, o)) = fst (n, o)
    reverse (map g xs) = map g (reverse xs)
    listToMaybe (map g xs) = fmap g (listToMaybe xs)
    fmap g (Just n) = Just (g n)
    (j =<< Just n) = j n
    (m >>= return) = m
    (xs >>= pure . g) = map g xs
    concatMap k xs = join (map k xs)
    foldMap k xs = mconcat (map k xs)
    foldMap (Just . k) xs = fold (fmap (Just . k) xs)
    mapMaybe j xs = catMaybes (map j xs)
    mapM j xs = sequence (map j xs)
    fromMaybe n m = maybe n id m
    maybe n g (Just o) = g o
    maybe n g (fmap h m) = maybe n (g . h) m
    maybe [] pure m = maybeToList m
    (pure g <*> m) = liftM g m
    liftM2 (-) m m = ap ((-) <$> m) m
    (m <&> g) = fmap g m
    forM xs j = traverse j xs
    for_ xs j = mapM_ j xs
    (m $> n) = (n <$ m)
    (m >> j n) = (m *> j n)
    n > o = o < n
    n >= o = o <= n
    [n] ++ xs = n : xs
    xs <> mempty = xs
    (Nothing <|> m) = m
    mplus m mzero = (m <|> empty)
    msum [m, j n] = asum [m, j n]
    n + 0 = n
    0 + n = n
    n - 0 = n
    n * 1 = n
    1 * n = n
    (b && b) = b
    min n n = n
    n + o = o + n
    n * o = o * n
    (b || c) = (c || b)
    n == o = o == n
    max n o = max o n
    genericLength xs = length xs
    genericTake n xs = take n xs
    genericDrop n xs = drop n xs
    genericSplitAt n xs = splitAt n xs
    genericReplicate n o = replicate n o
    genericIndex xs n = xs !! n
    foldl' (-) n xs = foldl (-) n xs
    scanl' (-) n xs = scanl (-) n xs
    take 3 (iterate' g n) = take 3 (iterate g n)
    otherwise = True
    [g x | x <- xs] = map g xs
    (do { x <- m; j x }) = (m >>= j)
    map (\x -> g (h x)) xs = map (g . h) xs
    map (`div` 2) xs = map (flip div 2) xs
    [n .. o] = enumFromTo n o
    (case m of { Just x -> x; Nothing -> n }) = (case m of { Nothing -> n; Just y -> y })
";

/// Near misses, which differ in their results or their types.
const NO_LAWS: &str = r"
    foldMap Just xs = xs
    null [n] = True
    n < n = n <= n
    when False (void m) = when True (void m)
    not b = b
    n - o = o - n
    (Just xs <|> mempty) = Just xs
    (xs >>= k) = (xs >>= pure)
";

fn sides(laws: &str) -> Vec<(&str, &str)> {
    laws.trim().lines().map(|law| law.trim().split_once(" = ").unwrap()).collect()
}

fn module(laws: &[(&str, &str)]) -> String {
    let law = |(n, (left, right)): (usize, &(&str, &str))| {
        format!("law{n} :: {TYPES}\nlaw{n} {VARIABLES} = same ({left}) ({right})\n")
    };
    HEAD.to_owned() + &laws.iter().enumerate().map(law).collect::<String>()
}

/// The laws whose sides get the same normal form, or else different ones.
fn with_verdict<'l>(laws: &[(&'l str, &'l str)], are_same: bool) -> Vec<(&'l str, &'l str)> {
    let analysis = support::analyse(&module(laws));
    assert_eq!(analysis.checked.problems, []);
    let bodies = with_deep_stack(|| {
        let options = CheckOptions::default();
        let mut cutter = Cutter::new(&analysis.parsed, analysis.modules.clone(), &options).unwrap();
        let pieces = cutter.pieces();
        let body = |piece| {
            let part = cutter.parts(piece).iter().position(|it| it.position == Position::Body);
            cutter.cut(piece, part.unwrap()).unwrap().1
        };
        pieces[pieces.len() - laws.len()..].iter().map(body).collect::<Vec<Expr>>()
    });
    let verdict = |body: &Expr| normal_form(&body.spine().1[0]) == normal_form(&body.spine().1[1]);
    laws.iter()
        .zip(&bodies)
        .filter(|(_, it)| verdict(it) == are_same)
        .map(|(law, _)| *law)
        .collect()
}

#[test]
fn the_sides_of_a_law_have_one_normal_form() {
    assert_eq!(with_verdict(&sides(LAWS), false), []);
    assert_eq!(with_verdict(&sides(NO_LAWS), true), []);
}

#[test]
fn the_sides_of_a_law_give_the_same_results() {
    // A false law shows that the check can fail.
    let laws = [sides(LAWS), vec![("n - o", "o - n")]].concat();
    let check = |(n, (left, _)): (usize, &(&str, &str))| format!("  check {left:?} law{n}\n");
    let checks: String = laws.iter().enumerate().map(check).collect();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Main.hs");
    std::fs::write(&file, format!("{}{MAIN}main = do\n{checks}", module(&laws))).unwrap();
    let mut ghc = std::process::Command::new("ghc");
    let output = ghc.args(["-package-env=-", "-w", "-e", "main"]).arg(file).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(String::from_utf8_lossy(&output.stdout), "n - o\n");
}
