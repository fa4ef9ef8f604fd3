# rattler-build build --experimental --channel conda-forge --output-dir ../simfil-conda --recipe extension/conda
package:
  name: sqlite-simfil
  version: ${{ load_from_file("../../VERSION") | trim }}

source:
  path: ../..

build:
  script:
    - cmake -B build -G Ninja $CMAKE_ARGS
    - cmake --build build --parallel "$CPU_COUNT" --target simfil simfil_command
    - install -D build/simfil.so "$PREFIX/lib/simfil.so"
    - install -D build/bin/simfil "$PREFIX/bin/simfil"

requirements:
  build: [gxx_linux-64, cmake, ninja, pkg-config]
  host: [libboost-devel, simdjson, fmt, geos, geographiclib-cpp, pcre2, libutf8proc, proj, yaml, libfyaml,
         tomlplusplus, isa-l, zstd, liblzma-devel, cli11, libedit, sqlite >=3.50]
  ignore_run_exports:
    from_package: [libboost-devel]

tests:
  - script:
      - test "$(echo '[2, 3]' | simfil -s 'sum(*)')" = 5
      - test "$(sqlite3 '' '.load simfil' "SELECT simfil_value('[2, 3]', 'sum(*)')")" = 5
    requirements:
      run: [sqlite >=3.50]

about:
  summary: Query JSON, GeoJSON and GeoPackage data in SQLite
