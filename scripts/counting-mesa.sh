# shellcheck shell=bash
# Builds Debian 12's Mesa so that it counts the lines that it runs, for scripts/coverage. Source lib.sh first.

# fetch_mesa FOLDER: with lists of our own, so that the system's sources stay as they are.
fetch_mesa() (
    local mirror
    # shellcheck disable=SC2016 # apt's fields.
    mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
        sed -n 's/^bookworm //p' | sed -n 1p)
    [[ $mirror ]] || die "this needs Debian 12 (bookworm) among apt's sources"

    mkdir -p "$(dirname "$1")"
    scratch=$(mktemp -d "$1.partial.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch" || exit
    mkdir -p lists/partial
    echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main" >sources.list
    echo '#clear APT::Update;' >apt.conf
    local apt=(apt-get -qq -c apt.conf -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$PWD"
        -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" --error-on=any update || die "could not read the source packages of $mirror"
    "${apt[@]}" source mesa || die "could not fetch Mesa's source package"
    mv mesa-*/ "$1"
)

# build_mesa FOLDER: leaves the counters under FOLDER/build and the libraries under FOLDER/installed.
build_mesa() (
    apt_install dpkg-dev g++ meson ninja-build python3-mako bison flex pkg-config llvm-15-dev libdrm-dev \
        libexpat1-dev zlib1g-dev libglvnd-core-dev libvulkan-dev libegl1 libvulkan1 mesa-vulkan-drivers
    [[ -e $1/meson.build ]] || fetch_mesa "$1"
    cd "$1" || exit
    # Only Debian's Python has mako.
    export PATH=/usr/bin:$PATH
    if [[ ! -e build/build.ninja ]]; then
        say "building Mesa $(<VERSION) in $1, which takes about ten minutes of CPU"
        printf "[binaries]\nllvm-config = 'llvm-config-15'\n" >native.ini
        # "plain" does not optimise, so that each line has a count of its own.
        meson setup build --native-file native.ini --prefix "$PWD/installed" --libdir lib \
            -Dbuildtype=plain -Db_ndebug=true -Db_coverage=true -Dgallium-drivers=swrast,zink \
            -Dvulkan-drivers= -Dplatforms= -Dglx=disabled -Dgbm=disabled -Degl=enabled -Dglvnd=true \
            -Dllvm=enabled -Dshared-llvm=enabled -Dgles1=enabled -Dzstd=disabled -Dlibunwind=disabled \
            -Dvalgrind=disabled -Dlmsensors=disabled >setup.log || die "meson failed; see $1/setup.log"
    fi
    ninja -C build install >build.log || die "the build failed; see $1/build.log"
)
