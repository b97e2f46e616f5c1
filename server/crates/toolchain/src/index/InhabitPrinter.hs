{-# LANGUAGE CPP #-}

-- | Prints interface files as @ghc --show-iface -dppr-debug@ does, but many in one process, and
-- without what only the optimiser needs, which is most of the text.
module InhabitPrinter (serve) where

import Data.List (isPrefixOf)
import GHC (getSession, runGhc)
import GHC.Iface.Binary
import GHC.Iface.Load (pprModIface)
import GHC.Iface.Syntax
import GHC.Types.Avail (availsToNameSet)
import GHC.Types.Name (getOccString)
import GHC.Types.Name.Set (elemNameSet)
import GHC.Utils.Outputable
import GHC.Utils.Ppr (Mode (..))
import System.IO
#if __GLASGOW_HASKELL__ >= 904
import GHC.Driver.Env
import GHC.Driver.Session (initSDocContext, targetProfile)
import GHC.Unit.Module.ModIface
import GHC.Unit.State (emptyUnitState)
#else
import GHC.Driver.Session (initSDocContext)
import GHC.Driver.Types
import GHC.Tc.Utils.Monad (initTcRnIf)
#endif

-- | Reads GHC's library folder, and then a file, from each line of the input.
serve :: IO ()
serve = do
  mapM_ (`hSetEncoding` utf8) [stdin, stdout]
  hSetBuffering stdout (BlockBuffering Nothing)
  libraries : files <- lines <$> getContents
  session <- runGhc (Just libraries) getSession
  mapM_ (say "inhabit-ready") [stdout, stderr]
  mapM_ (\file -> printFile session file >> say "inhabit-end-of-reply" stdout) files
  where
    say mark stream = hPutStrLn stream mark >> hFlush stream

printFile :: HscEnv -> FilePath -> IO ()
printFile session file = do
#if __GLASGOW_HASKELL__ >= 904
  let profile = targetProfile (hsc_dflags session)
  interface <- readBinIface profile (hsc_NC session) IgnoreHiWay QuietBinIFace file
  printSDocLn context (PageMode False) stdout (pprModIface emptyUnitState (slim interface))
#else
  interface <- initTcRnIf 's' session () () (readBinIface IgnoreHiWay QuietBinIFaceReading file)
  printSDocLn context PageMode stdout (pprModIface (slim interface))
#endif
  where
    context =
      (initSDocContext (hsc_dflags session) defaultDumpStyle)
        { sdocPprDebug = True
        , sdocSuppressUniques = True
        , sdocLineLength = 1000000
        , sdocPrintExplicitForalls = True
        , sdocCanUseUnicode = False
        }

slim :: ModIface -> ModIface
slim interface =
#if __GLASGOW_HASKELL__ >= 912
  set_mi_decls declarations (set_mi_rules [] interface)
#else
  interface {mi_decls = declarations, mi_rules = [], mi_usages = []}
#endif
  where
    declarations = [(hash, bare it) | (hash, it) <- mi_decls interface, isNeeded it]
    exported = availsToNameSet (mi_exports interface)

    -- A dictionary has the type of its instance, and a builder shows that a pattern can construct.
    isNeeded IfaceId {ifIdDetails = IfDFunId} = True
    isNeeded IfaceId {ifName = name} = elemNameSet name exported || "$b" `isPrefixOf` getOccString name
    isNeeded _ = True

    bare it@IfaceId {} = it {ifIdInfo = []}
    bare it = it
