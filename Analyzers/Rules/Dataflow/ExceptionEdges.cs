using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>How a path goes on once the finally block or exception filter that it is running has ended.</summary>
/// <param name="Region">The finally block or filter.</param>
/// <param name="Outer">The same for a finally block around that one.</param>
/// <param name="Thrown">The exception that goes on, or null for a jump.</param>
/// <param name="Destination">Where the jump goes.</param>
/// <param name="LastFinally">The last finally block on its way.</param>
internal sealed record Resumption(
    ControlFlowRegion Region, Resumption? Outer, Thrown? Thrown, BasicBlock? Destination = null, ControlFlowRegion? LastFinally = null)
{
    public Thrown? InFlight => Thrown ?? Outer?.InFlight;
}

/// <summary>Finds the edges that Roslyn's graph leaves out: those into catch and finally blocks.</summary>
internal static class ExceptionEdges
{
    /// <summary>The catch clauses or the finally block that guard a try block.</summary>
    public static IEnumerable<ControlFlowRegion> Handlers(ControlFlowRegion tryRegion) =>
        tryRegion.EnclosingRegion!.NestedRegions.Skip(1);

    public static ControlFlowRegion? Enclosing(ControlFlowRegion? region, ControlFlowRegionKind kind)
    {
        while (region is not null && region.Kind != kind) region = region.Outer();
        return region;
    }

    /// <summary>The enclosing region in the same function. Those of a lambda's graph lead on into the graph around it.</summary>
    public static ControlFlowRegion? Outer(this ControlFlowRegion region) =>
        region.Kind == ControlFlowRegionKind.Root ? null : region.EnclosingRegion;

    /// <summary>The finally block that a jump runs after the given one.</summary>
    public static ControlFlowRegion NextFinally(ControlFlowRegion finished)
    {
        ControlFlowRegion region = finished.EnclosingRegion!;
        while (region.Kind != ControlFlowRegionKind.Try || region.EnclosingRegion!.Kind != ControlFlowRegionKind.TryAndFinally)
        {
            region = region.EnclosingRegion!;
        }

        return region.EnclosingRegion.NestedRegions[1];
    }

    /// <summary>Whether a catch clause of this function may take an exception from the region.</summary>
    public static bool MayBeCaught(ControlFlowRegion? region, Thrown thrown)
    {
        for (; region is not null; region = region.Outer())
        {
            if (region is not { Kind: ControlFlowRegionKind.Try, EnclosingRegion.Kind: ControlFlowRegionKind.TryAndCatch }) continue;
            if (Handlers(region).Any(handler => Catches(handler, thrown) != false)) return true;
        }

        return false;
    }

    /// <summary>Whether a catch clause takes the exception: always, never, or (null) sometimes.</summary>
    public static bool? Catches(ControlFlowRegion handler, Thrown thrown)
    {
        ITypeSymbol? caught = handler.ExceptionType;
        if (caught is null or { SpecialType: SpecialType.System_Object } or { Name: "Exception" }) return true;
        if (!thrown.IsExplicit) return (thrown.Kinds & Thrown.KindsOf(caught)) == 0 ? false : null;
        if (thrown.Type.IsOrInherits(caught)) return true;
        return thrown.Type is null || (!thrown.IsExact && caught.IsOrInherits(thrown.Type)) ? null : false;
    }
}
