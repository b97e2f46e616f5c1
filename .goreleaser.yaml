# What a release holds. Run it through scripts/package, which says what TARGETS to build.
version: 2
project_name: inhabit
dist: target/dist

before:
  hooks:
    - scripts/package-extension target/dist-extras/inhabit-no-server.vsix

builds:
  # Linked statically, so that it needs no particular glibc and no loader, which NixOS lacks.
  - &linux
    id: linux-x64
    targets: [x86_64-unknown-linux-gnu]
    skip: '{{ not (contains .Env.TARGETS "x86_64-unknown-linux-gnu") }}'
    builder: rust
    binary: inhabit
    command: build
    flags: [--release, --locked, --package=inhabit]
    env: [RUSTFLAGS=-C target-feature=+crt-static]
    hooks:
      post: scripts/package-extras "{{ .Path }}" {{ .Target }}
  - <<: *linux
    id: linux-arm64
    targets: [aarch64-unknown-linux-gnu]
    skip: '{{ not (contains .Env.TARGETS "aarch64-unknown-linux-gnu") }}'

  # Zig links for the other systems, so that one Linux machine builds everything.
  - &zig
    <<: *linux
    id: darwin-x64
    targets: [x86_64-apple-darwin]
    skip: '{{ not (contains .Env.TARGETS "x86_64-apple-darwin") }}'
    command: zigbuild
    env: []
  - <<: *zig
    id: darwin-arm64
    targets: [aarch64-apple-darwin]
    skip: '{{ not (contains .Env.TARGETS "aarch64-apple-darwin") }}'
  - <<: *zig
    id: win32-x64
    targets: [x86_64-pc-windows-gnu]
    skip: '{{ not (contains .Env.TARGETS "x86_64-pc-windows-gnu") }}'
  - <<: *zig
    id: win32-arm64
    targets: [aarch64-pc-windows-gnullvm]
    skip: '{{ not (contains .Env.TARGETS "aarch64-pc-windows-gnullvm") }}'

archives:
  # With no version in it, the name works under a release page's `latest`.
  - name_template: inhabit-{{ .Target }}
    formats: [tar.gz]
    format_overrides:
      - { goos: windows, formats: [zip] }
    files:
      - README.md
      - LICENSE
      - docs/*
      - { src: target/dist-extras/completions/*, dst: completions, strip_parent: true }

checksum:
  name_template: SHA256SUMS
  extra_files:
    - glob: target/dist-extras/*.vsix
    - glob: target/dist-extras/install.sh

# The workflow uploads the files, once they have run on each platform.
release:
  disable: true
