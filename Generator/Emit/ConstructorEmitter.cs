using AllocGen.Generator.Model;
using static AllocGen.Generator.Emit.Names;

namespace AllocGen.Generator.Emit;

/// <summary>Writes the constructors of a class that declares none.</summary>
internal static class ConstructorEmitter
{
    private const string Allocator = $"{Runtime}.Allocator";
    private const string OptionalAllocator =
        """/// <param name="allocator">Where the memory comes from, or <see langword="null"/> for the policy's allocator.</param>""";

    public static void Emit(SourceWriter writer, PolicyModel model)
    {
        if (model.Class.ConstructorAccess is not { } access) return;

        string start = $"{access} {model.Class.Name}";
        string what = model.Kind == PolicyKind.Pool ? "a pool" : model.Kind == PolicyKind.Manager ? "a manager" : "an arena";
        writer.Write($$"""
            /// <summary>Creates {{what}} as its policy declares.</summary>
            {{start}}() { }

            /// <summary>Creates {{what}} on the given allocator.</summary>
            /// <param name="allocator">Where the memory comes from, whatever the policy names.</param>
            {{start}}({{Allocator}} allocator)
                : base(allocator ?? throw new global::System.ArgumentNullException("allocator")) { }
            """);

        if (model.Kind == PolicyKind.Pool)
        {
            writer.Write($$"""
                /// <summary>Creates a pool whose count and size are chosen at run time.</summary>
                /// <param name="properties">The request. An alignment, prefix or padding below the policy's is raised to it.</param>
                {{OptionalAllocator}}
                {{start}}({{Runtime}}.PoolProperties properties, {{Allocator}}? allocator = null)
                    : base(properties, allocator) { }
                """);
        }
        else if (model.Kind == PolicyKind.Manager)
        {
            writer.Write($$"""
                /// <summary>Creates a manager whose limits are chosen at run time.</summary>
                /// <param name="options">The limits that replace the policy's.</param>
                {{OptionalAllocator}}
                {{start}}({{Runtime}}.BufferManagerOptions options, {{Allocator}}? allocator = null)
                    : base(options, allocator) { }
                """);
        }
        else
        {
            writer.Write($$"""
                /// <summary>Creates an arena whose block size is chosen at run time.</summary>
                /// <param name="blockSize">The bytes in each block.</param>
                {{OptionalAllocator}}
                {{start}}(int blockSize, {{Allocator}}? allocator = null)
                    : base(blockSize, allocator) { }
                """);
        }
    }
}
