#!/usr/bin/env bash
# Usage: check-readmes.sh PACKAGES, a folder that `dotnet pack` has filled.
# Each csharp block in a packed library's README is a whole program. It is compiled against that package and those that
# the README's `dotnet add package` lines name. If a text block follows, the program is run and must print that text.
set -euo pipefail
shopt -s nullglob
root=$(cd "$(dirname "$0")/.." && pwd)
packages=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$root/global.json" .

fail() {
    echo "$1" >&2
    exit 1
}

# Packing has restored the third parties' packages. Ours are left out, as the cache may hold an older build of them.
mkdir restored
for package in "$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')"/*; do
    [[ ${package##*/} == gridworkers* ]] || ln -s "$package" restored/
done
export NUGET_PACKAGES="$scratch/cache"
cat >nuget.config <<CONFIG
<configuration>
  <packageSources>
    <clear/><add key="new" value="$packages"/><add key="restored" value="$scratch/restored"/>
  </packageSources>
  <fallbackPackageFolders><add key="restored" value="$scratch/restored"/></fallbackPackageFolders>
</configuration>
CONFIG

write_project() {
    local library=$1 readme=$2
    cat <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <WarningsAsErrors>nullable</WarningsAsErrors>
    <NuGetAudit>false</NuGetAudit>
    <UseAppHost>false</UseAppHost>
    <CreateSymbolicLinksForCopyLocalIfPossible>true</CreateSymbolicLinksForCopyLocalIfPossible>
  </PropertyGroup>
  <ItemGroup>
$({ echo "$library"; awk '/^dotnet add package / { print $4 }' "$readme"; } | sort -u |
        sed 's|.*|    <PackageReference Include="&" Version="*" />|')
  </ItemGroup>
</Project>
PROJECT
}

libraries=()
for folder in "$root"/src/*; do
    library=${folder##*/}
    compgen -G "$packages/$library.[0-9]*.nupkg" >/dev/null || continue
    grep -qs '^```csharp' "$folder/README.md" || fail "$library has no README with an example."
    libraries+=("$library")
    awk -v prefix="examples/Example.$library." '
        /^```csharp/ { example = prefix (++count); system("mkdir -p " example); file = example "/Program.cs"; next }
        /^```text/ && example { file = example "/expected.txt"; example = ""; next }
        /^```/ { file = ""; next }
        file { print >file }' "$folder/README.md"
    for example in examples/Example."$library".[0-9]*; do
        write_project "$library" "$folder/README.md" >"$example/${example##*/}.csproj"
    done
done
[ ${#libraries[@]} -gt 0 ] || fail "$packages holds none of the libraries."

{ echo '<Solution>'; printf '  <Project Path="%s" />\n' examples/*/*.csproj; echo '</Solution>'; } >examples.slnx
dotnet build examples.slnx --nologo --verbosity quiet

for library in "${libraries[@]}"; do
    cmp "$root/src/$library/README.md" cache/"${library,,}"/*/README.md || fail "$library packs another README."
done

for expected in "$scratch"/examples/*/expected.txt; do
    example=${expected%/*}
    name=${example##*/}
    (cd "$root" && LC_ALL=C.UTF-8 dotnet "$example/bin/Debug/net10.0/$name.dll") | diff "$expected" - ||
        fail "$name does not print what its README says."
done
echo "The READMEs' examples work: ${libraries[*]}"
