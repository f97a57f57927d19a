using GridWorkers.Contracts;

namespace GridWorkers.Reports.Views;

internal sealed class RefusalView(string title, string reason, IReadOnlyList<RequestError> errors) : View
{
    public override string Title => title;

    public override string Summary => reason;

    public static RefusalView Of(FailureResult failure) =>
        new("Failed", failure.Errors.Count == 1 ? "1 error" : $"{failure.Errors.Count} errors", failure.Errors);

    public override IEnumerable<Sheet> Tables() => Data();

    public override IEnumerable<Sheet> Data() =>
        errors is []
            ? []
            : [new("errors", ["code", "path", "message"], errors.Select(error => new object?[] { error.Code, error.Path, error.Message }))];
}
