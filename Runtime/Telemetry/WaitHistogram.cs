using System.Diagnostics.CodeAnalysis;
using System.Diagnostics.Metrics;
using System.Reflection;

namespace AllocGen;

/// <summary>Makes a histogram of seconds with advice on its buckets. OpenTelemetry's own suit milliseconds: the first is 0 to 5.</summary>
/// <remarks>
/// Advice came with version 9 of System.Diagnostics.DiagnosticSource. That is part of .NET 9, and OpenTelemetry brings it to .NET 8.
/// The runtime is built for .NET 8 and has no dependencies, so it looks for that API by reflection.
/// </remarks>
internal static class WaitHistogram
{
    private const string AdviceType =
        "System.Diagnostics.Metrics.InstrumentAdvice`1[[System.Double]], System.Diagnostics.DiagnosticSource";

    public static Histogram<double> Create(Meter meter, string name, string unit, string description) =>
        TryCreateWithAdvice(meter, name, unit, description) ?? meter.CreateHistogram<double>(name, unit, description);

    [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "The type argument is double, and has no requirements.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Without code for the method, the histogram has no advice.")]
    private static Histogram<double>? TryCreateWithAdvice(Meter meter, string name, string unit, string description)
    {
        try
        {
            Type? type = Type.GetType(AdviceType, throwOnError: false);
            MethodInfo? create = Array.Find(typeof(Meter).GetMethods(), static method =>
                method.Name == nameof(Meter.CreateHistogram) && method.GetParameters() is [_, _, _, _, { Name: "advice" }]);
            if (type?.GetProperty("HistogramBucketBoundaries") is not { } boundaries || create is null) return null;

            object? advice = Activator.CreateInstance(type);
            double[] seconds = [0.00001, 0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
            boundaries.SetValue(advice, seconds);
            return (Histogram<double>?)create.MakeGenericMethod(typeof(double))
                .Invoke(meter, BindingFlags.DoNotWrapExceptions, binder: null, [name, unit, description, null, advice], culture: null);
        }
        catch (Exception error) when (error is NotSupportedException or MissingMemberException)
        {
            return null;
        }
    }
}
