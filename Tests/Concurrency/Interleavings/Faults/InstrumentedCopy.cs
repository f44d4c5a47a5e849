using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace AllocGen.Tests.Faults;

/// <summary>
/// A second copy of this assembly, in which each of the runtime's allocations first calls <see cref="Fault.Allocating"/>.
/// </summary>
/// <remarks>No type can stand in for <see langword="new"/> as the primitives do for locks, so the compiled code is rewritten.</remarks>
internal static class InstrumentedCopy
{
    // The members of .NET that the runtime calls and that may allocate.
    private static readonly string[] s_allocating =
    [
        "Add", "Enqueue", "Push", "set_Item", "set_Capacity", "AddRange", "EnsureCapacity", "Resize", "FindAll", "ToArray", "Combine",
        "GetInvocationList", "AllocateArray", "AllocateUninitializedArray", "UnsafeRegister", "Concat", "ToStringAndClear", "WaitAsync",
    ];

    private static readonly string[] s_primitives =
    [
        nameof(Interlocked), nameof(Volatile), nameof(Thread), nameof(SpinWait), nameof(Timer), nameof(ManualResetEventSlim),
        nameof(Stopwatch), nameof(Cancellation), nameof(ThreadPool),
    ];

    private static readonly Lazy<System.Reflection.Assembly> s_copy = new(Load);

    /// <summary>Calls the copy's version of a static method. The arguments must be of .NET's own types.</summary>
    public static object? Call(Type type, string method, params object[] arguments) => s_copy.Value.GetType(type.FullName!)!
        .GetMethod(method)!
        .Invoke(null, System.Reflection.BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);

    private static System.Reflection.Assembly Load()
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var module = ModuleDefinition.ReadModule(typeof(Fault).Assembly.Location, new() { AssemblyResolver = resolver });
        MethodDefinition hook = module.GetType(typeof(Fault).FullName).Methods.Single(method => method.Name == nameof(Fault.Allocating));

        // A class constructor that failed would stay failed in every later run.
        foreach (MethodDefinition method in module.GetTypes().Where(IsRuntime).SelectMany(type => type.Methods))
        {
            if (method.HasBody && method.Name != ".cctor") Instrument(method.Body, hook);
        }

        using var image = new MemoryStream();
        module.Write(image);
        image.Position = 0;
        return new AssemblyLoadContext(nameof(InstrumentedCopy)).LoadFromStream(image);
    }

    private static bool IsRuntime(TypeDefinition type) => type.DeclaringType is { } outer
        ? IsRuntime(outer)
        : type.Namespace is "AllocGen" or "AllocGen.CompilerServices" && !s_primitives.Contains(type.Name);

    private static void Instrument(MethodBody body, MethodDefinition hook)
    {
        body.SimplifyMacros();
        foreach (Instruction allocation in body.Instructions.Where(Allocates).Select(StartOf).ToList())
        {
            // The call takes over the old instruction, so that branches and handlers that start there lead to it.
            Instruction moved = Instruction.Create(OpCodes.Nop);
            (moved.OpCode, moved.Operand) = (allocation.OpCode, allocation.Operand);
            (allocation.OpCode, allocation.Operand) = (OpCodes.Call, hook);
            body.GetILProcessor().InsertAfter(allocation, moved);
        }

        body.OptimizeMacros();
    }

    /// <summary>The instructions that make a delegate must stay together.</summary>
    private static Instruction StartOf(Instruction allocation) => allocation.Previous?.OpCode.Code switch
    {
        Code.Ldftn => allocation.Previous,
        Code.Ldvirtftn => allocation.Previous.Previous,
        _ => allocation,
    };

    private static bool Allocates(Instruction instruction) => instruction.OpCode.Code switch
    {
        Code.Newarr => true,
        Code.Box => ((TypeReference)instruction.Operand).IsValueType,
        Code.Newobj => !((MethodReference)instruction.Operand).DeclaringType.IsValueType,
        Code.Call or Code.Callvirt => instruction.Previous?.OpCode.OpCodeType != OpCodeType.Prefix
            && instruction.Operand is MethodReference { DeclaringType.Namespace: string space } method
            && space != "System.Runtime.CompilerServices"
            && space.StartsWith("System", StringComparison.Ordinal)
            && s_allocating.Contains(method.Name),
        _ => false,
    };
}
