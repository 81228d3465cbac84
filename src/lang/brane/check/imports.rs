//! Packages and datasets, which must exist when the script is compiled.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use ferrify_runtime::brane::packages::{self, Package, datasets};

use super::Checker;
use super::scopes::Signature;
use crate::lang::brane::ast::{self, Binding, Name};
use crate::lang::brane::tree::{Action, Callee, Class, ClassId, Expr, ExprKind, Folders};
use crate::lang::brane::types::Type;
use crate::source::inputs::{Entry, EntryKind};
use crate::source::syntax::MAX_NESTING;
use crate::source::{Diagnostic, Inputs, Span};

#[derive(Default)]
pub(super) struct Imports {
    /// By manifest and name, so that a package that is imported twice has the same classes.
    /// `None` while the class's properties are being resolved.
    classes: HashMap<(PathBuf, String), Option<ClassId>>,
}

impl Checker<'_> {
    pub(super) fn import(&mut self, name: Name, version: Option<Name>) {
        let Some((folder, _)) = self.folders(name.span) else { return self.note_refused_import() };
        let inputs = &mut self.session.sources.inputs;
        let package = match packages::find(inputs, &folder, name.text, version.map(|it| it.text)) {
            Ok(package) => package,
            Err(missing) => {
                let span = version.map_or(name.span, |version| name.span.to(version.span));
                return self.refuse_import(not_found(missing, name.text, span));
            }
        };
        if let Err(fault) = self.declare_package(&package, name.span) {
            let error =
                Diagnostic::error(format!("cannot import `{}`: {fault}", name.text), name.span);
            self.refuse_import(
                error.help(format!("its manifest is {}", package.manifest.display())),
            );
        }
    }

    fn refuse_import(&mut self, error: Diagnostic) {
        self.report(error);
        self.note_refused_import();
    }

    fn declare_package(&mut self, package: &Package, span: Span) -> Result<(), String> {
        for class in &package.classes {
            let ty = self.package_type(package, &class.name, 0)?;
            self.declare_class(Name { text: &class.name, span }, ty);
        }
        for action in &package.actions {
            let mut resolve = |ty: &str| self.package_type(package, ty, 0);
            let parameters = action.inputs.iter().map(|input| resolve(&input.ty));
            let parameters = parameters.collect::<Result<_, _>>()?;
            let result = action.output.as_deref().map_or(Ok(Type::Nothing), resolve)?;
            if result != Type::IntermediateResult && self.holds_files(&result) {
                return Err(format!(
                    "the output of `{}` has a dataset or a result in it, but an action can give \
                     files only as one `IntermediateResult`",
                    action.name
                ));
            }
            let id = self.script.actions.push(Action {
                package: package.name.clone(),
                version: package.version.clone(),
                name: action.name.clone(),
                result: result.clone(),
            });
            let signature = Signature { callee: Callee::Action(id), parameters, result };
            self.declare_function(Name { text: &action.name, span }, signature);
        }
        Ok(())
    }

    fn holds_files(&self, ty: &Type) -> bool {
        match ty.innermost().1 {
            Type::Data | Type::IntermediateResult => true,
            Type::Class(class) => {
                self.script.classes[*class].properties.iter().any(|(_, ty)| self.holds_files(ty))
            }
            _ => false,
        }
    }

    fn package_type(
        &mut self,
        package: &Package,
        name: &str,
        depth: usize,
    ) -> Result<Type, String> {
        if depth > MAX_NESTING {
            return Err("a type is nested too deeply".to_owned());
        }
        let element = name.strip_suffix("[]").or_else(|| name.strip_prefix('[')?.strip_suffix(']'));
        if let Some(element) = element {
            return self.package_type(package, element, depth + 1).map(Type::array_of);
        }
        match (name, Type::scalar_named(name)) {
            (_, Some(scalar)) => Ok(scalar),
            ("Data", _) => Ok(Type::Data),
            ("IntermediateResult", _) => Ok(Type::IntermediateResult),
            _ => self.package_class(package, name, depth).map(Type::Class),
        }
    }

    fn package_class(
        &mut self,
        package: &Package,
        name: &str,
        depth: usize,
    ) -> Result<ClassId, String> {
        let key = (package.manifest.clone(), name.to_owned());
        if let Some(known) = self.imports.classes.get(&key) {
            return known.ok_or_else(|| {
                format!("the type `{name}` contains itself, which is not supported")
            });
        }
        let class = package.classes.iter().find(|class| class.name == name);
        let class = class
            .ok_or_else(|| format!("it uses a type `{name}` that is not among its `types`"))?;
        self.imports.classes.insert(key.clone(), None);
        let properties = class.properties.iter().map(|property| {
            Ok((property.name.clone(), self.package_type(package, &property.ty, depth + 1)?))
        });
        let properties = properties.collect::<Result<_, String>>();
        let properties = properties.inspect_err(|_| _ = self.imports.classes.remove(&key))?;
        let id = self.script.classes.push(Class {
            spans: Vec::new(),
            name: name.to_owned(),
            properties,
            methods: Vec::new(),
        });
        self.imports.classes.insert(key, Some(id));
        Ok(id)
    }

    /// `new Data { name := "..." }`.
    pub(super) fn dataset(&mut self, initialisers: &[Binding], span: Span) -> Expr {
        let [Binding { name: Name { text: "name", .. }, value }] = initialisers else {
            let error = Diagnostic::error("a `Data` has the one property `name`", span);
            return self.reject(error.help("write `new Data { name := \"my_dataset\" }`"));
        };
        let name = self.dataset_name(value);
        if let Some((name, (_, folder))) = name.zip(self.folders(span))
            && let Err(missing) = datasets::check(&mut self.session.sources.inputs, &folder, name)
        {
            self.report(not_found(missing, name, value.span));
        }
        Expr { kind: ExprKind::Dataset(name.unwrap_or_default().to_owned()), ty: Type::Data, span }
    }

    /// Checks the first argument of `commit_result`.
    pub(super) fn committed_name(&mut self, name: &ast::Expr) {
        self.dataset_name(name);
        self.folders(name.span);
    }

    fn dataset_name<'a>(&mut self, name: &'a ast::Expr) -> Option<&'a str> {
        let error = match &name.kind {
            ast::ExprKind::String(text) if datasets::is_valid_name(text) => return Some(text),
            ast::ExprKind::String(_) => {
                Diagnostic::error("this cannot be the name of a dataset", name.span).help(
                    "it names a folder, so it cannot be empty, start with `.`, or hold `/` or `\\`",
                )
            }
            _ => Diagnostic::error("the name of a dataset must be a string literal", name.span)
                .help("datasets are planned before the script runs"),
        };
        self.report(error);
        None
    }

    /// The folders of the packages and of the datasets, which the program now depends on.
    fn folders(&mut self, needed_at: Span) -> Option<(PathBuf, PathBuf)> {
        let options = &self.session.options;
        let beside_script = self.session.sources[self.file].folder().join("packages");
        let inputs = &mut self.session.sources.inputs;
        let packages = absolute(inputs, options.packages.as_ref().unwrap_or(&beside_script));
        let beside_packages =
            packages.as_ref().map(|packages| Path::new(packages).with_file_name("data"));
        let data = options
            .data
            .as_ref()
            .or(beside_packages.as_ref())
            .and_then(|data| absolute(inputs, data));
        let Some((packages, data)) = packages.zip(data) else {
            let message = "the folders of packages and datasets need paths that are valid Unicode";
            self.report(Diagnostic::error(message, needed_at));
            return None;
        };
        let paths = (PathBuf::from(&packages), PathBuf::from(&data));
        self.script.folders = Some(Folders { packages, data });
        Some(paths)
    }
}

impl packages::Folders for Inputs {
    fn entries(&mut self, folder: &Path) -> Vec<(PathBuf, bool)> {
        let entry = |Entry { name, kind }: &Entry| {
            (folder.join(name), matches!(kind, EntryKind::Folder | EntryKind::LinkToFolder))
        };
        Self::entries(self, folder).unwrap_or_default().iter().map(entry).collect()
    }

    fn is_file(&mut self, path: &Path) -> bool {
        Self::is_file(self, path)
    }

    fn read(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        Ok(Self::read(self, path)?.iter().copied().take(limit).collect())
    }
}

fn absolute(inputs: &mut Inputs, path: &Path) -> Option<String> {
    let path = inputs.absolute(path);
    // Without a name at its end, there is no telling what lies beside it.
    let path = if path.file_name().is_some() { path } else { inputs.real_path(&path)? };
    path.into_os_string().into_string().ok()
}

fn not_found(missing: packages::NotFound, name: &str, span: Span) -> Diagnostic {
    let others = missing.others.iter().map(String::as_str);
    Diagnostic::error(missing.message, span).help(missing.help).suggest(name, others)
}
