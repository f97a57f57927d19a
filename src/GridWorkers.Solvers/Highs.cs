using System.Reflection;
using System.Runtime.InteropServices;

namespace GridWorkers.Solvers;

/// <summary>
/// The C API of the HiGHS library that OR-Tools ships. OR-Tools' own wrapper of it gives wrong duals and bounds.
/// </summary>
internal static unsafe partial class Highs
{
    private const string Library = "highs";

    static Highs() => NativeLibrary.SetDllImportResolver(typeof(Highs).Assembly, Resolve);

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, string value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, double value);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial int AddColumns(
        nint highs,
        int count,
        Span<double> cost,
        Span<double> low,
        Span<double> high,
        int entries,
        int[] start,
        int[] row,
        double[] value);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        nint highs,
        int count,
        Span<double> low,
        Span<double> high,
        int entries,
        int[] start,
        int[] column,
        double[] value);

    [LibraryImport(Library, EntryPoint = "Highs_deleteRowsBySet")]
    public static partial int DeleteRows(nint highs, int count, int[] rows);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsBoundsBySet")]
    public static partial int ChangeBounds(nint highs, int count, int[] columns, double[] low, double[] high);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsCostBySet")]
    public static partial int ChangeCosts(nint highs, int count, int[] columns, double[] cost);

    [LibraryImport(Library, EntryPoint = "Highs_changeColIntegrality")]
    public static partial void ChangeIntegrality(nint highs, int column, int integrality);

    [LibraryImport(Library, EntryPoint = "Highs_zeroAllClocks")]
    public static partial void ZeroClocks(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial void ClearSolver(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial void Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial int ModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial void GetSolution(
        nint highs, double[] value, double[] reducedCost, double[] activity, double[] dual);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(nint highs, string name, out double value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial void SetCallback(
        nint highs, delegate* unmanaged<int, byte*, void*, int*, nint, void> callback, nint state);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial void StartCallback(nint highs, int type);

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path) =>
        NativeLibrary.Load(FileName(), assembly, path);

    private static string FileName()
    {
        if (OperatingSystem.IsWindows())
        {
            return "highs.dll";
        }

        return OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : "libhighs.so.1";
    }
}
